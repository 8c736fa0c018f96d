package dev.sluice.kafka.pipe;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import dev.sluice.data.formats.AvroRows;
import dev.sluice.data.formats.JsonRows;
import dev.sluice.data.formats.Records;
import dev.sluice.data.formats.Sheet;
import dev.sluice.data.formats.TableException;
import dev.sluice.kafka.protocol.HeaderNames;
import dev.sluice.wire.Codec;
import dev.sluice.wire.MalformedMessageException;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.avro.generic.GenericContainer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** Reads the records of the user's topic. What cannot be used is a {@link TableException} or a {@link MalformedMessageException}. */
record Source(Codec codec, Plan.Fields fields, int longestId) {
    private static final int CONFLUENT_HEADER = 5;

    /** A record's fields, as a map or a list. */
    record Value(Object fields, boolean avro) {}

    Value value(ConsumerRecord<byte[], byte[]> record) {
        Map<String, byte[]> headers = new HashMap<>();
        for (Header header : record.headers()) {
            if (HeaderNames.namesSchema(header.key(), header.value())) {
                headers.put(header.key(), header.value());
            }
        }
        Value value = decoded(record.value(), headers);
        if (!(value.fields instanceof Map || value.fields instanceof List)) {
            throw new TableException("the value is not an object with fields");
        }
        return value;
    }

    static Sheet sheet(List<Value> values) {
        Records records = new Records();
        IntStream.range(0, values.size()).forEach(row -> records.add(row + 1L, values.get(row).fields));
        return records.sheet();
    }

    /** Of a record whose value is this sheet's one row. */
    String id(byte @Nullable [] key, Sheet sheet) {
        String column = fields.idColumn();
        return checked(column == null ? keyText(key) : sheet.data().get(0).cell(sheet.find(column)));
    }

    String checked(String id) {
        if (id.isEmpty()) {
            throw new TableException("the record has no id: "
                    + (fields.idColumn() == null
                            ? "give it a key, or name a field with --id-column"
                            : "'" + fields.idColumn() + "' is empty"));
        }
        if (id.length() > longestId) {
            throw new TableException("the id has " + id.length() + " characters, more than max.id.length");
        }
        return id;
    }

    /** A key is text, a whole number of four or eight bytes, or one field of JSON or Avro. Any other is written in hexadecimal. */
    String keyText(byte @Nullable [] key) {
        if (key == null || key.length == 0) {
            return "";
        }
        // A long below 2^24 would name the schema 0, which no registry has.
        boolean framed = key.length > CONFLUENT_HEADER
                && key[0] == 0
                && ByteBuffer.wrap(key).getInt(1) != 0;
        if (framed || key[0] == '{') {
            try {
                Object decoded = decoded(key, Map.of()).fields;
                return String.valueOf(
                        decoded instanceof Map<?, ?> one && one.size() == 1
                                ? one.values().iterator().next()
                                : decoded);
            } catch (TableException | MalformedMessageException e) {
                return plainText(key);
            }
        }
        return plainText(key);
    }

    private static String plainText(byte[] key) {
        String text = new String(key, UTF_8);
        if (Arrays.equals(text.getBytes(UTF_8), key) && text.chars().noneMatch(Character::isISOControl)) {
            return text;
        }
        return key.length == Integer.BYTES || key.length == Long.BYTES
                ? new BigInteger(key).toString()
                : HexFormat.of().formatHex(key);
    }

    private Value decoded(byte[] bytes, Map<String, byte[]> headers) {
        Optional<Object> avro = codec.decodeGeneric(bytes, headers);
        if (avro.isPresent()) {
            return new Value(
                    avro.get() instanceof GenericContainer record
                            ? Objects.requireNonNullElse(AvroRows.plain(record, record.getSchema()), "")
                            : avro.get(),
                    true);
        }
        try {
            Object json = JsonRows.JSON
                    .readerFor(Object.class)
                    .with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
                    .readValue(bytes);
            boolean fromConnect =
                    json instanceof Map<?, ?> envelope && envelope.keySet().equals(Set.of("schema", "payload"));
            return new Value(
                    Objects.requireNonNullElse(fromConnect ? ((Map<?, ?>) json).get("payload") : json, ""), false);
        } catch (IOException e) {
            throw new TableException("the value is neither JSON nor framed Avro: "
                    + (e instanceof JsonProcessingException json ? json.getOriginalMessage() : e.getMessage()));
        }
    }
}
