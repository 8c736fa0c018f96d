package dev.sluice.kafka.pipe.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.data.formats.AvroRows;
import dev.sluice.data.formats.ConnectTypes;
import dev.sluice.data.formats.TableException;
import dev.sluice.kafka.protocol.Chunks;
import dev.sluice.kafka.protocol.HeaderNames;
import dev.sluice.kafka.protocol.NotAvro;
import dev.sluice.wire.Codec;
import dev.sluice.wire.MalformedMessageException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.apache.avro.generic.GenericContainer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * Reads the keys and values of the user's topic. What cannot be read is a {@link TableException} or a {@link
 * MalformedMessageException}.
 *
 * @param named the fields that the pipe is asked for by name
 */
public record Decoder(Codec codec, Set<String> named, Set<Habit> habits) {
    /** The field of a value that is nothing but a text. */
    public static final String WHOLE_VALUE = "value";

    private static final int CONFLUENT_HEADER = 5;

    /** What is known of a topic. */
    public enum Habit {
        /** Its long lists of numbers are embeddings. */
        FLOATS,
        /** Its keys of eight bytes are in a registry's framing, and no longs. */
        FRAMED_KEYS,
        /** A value may be a bare text. */
        BARE_TEXTS,
        /** Its pipe began in format 1, where a key keeps its quotes, and Connect's types are not known. */
        FORMAT_1
    }

    /**
     * What a value says.
     *
     * @param fields a map or a list, or null for a deletion
     * @param before the row before an update or a deletion, as far as the record has it
     */
    public record Value(@Nullable Object fields, @Nullable Object before, boolean avro) {
        /** Whether it is an update without the row as it was. Debezium then sends null for a long pgvector that has not changed. */
        public boolean mayLackUnchanged() {
            return fields != null && before instanceof Map<?, ?> old && old.isEmpty();
        }
    }

    /** The topic has a format that the pipe does not read. */
    public static final class UnknownFormat extends IllegalArgumentException {
        private static final long serialVersionUID = 1L;

        UnknownFormat(String type) {
            super("the value is " + (type.equals("PROTOBUF") ? "Protobuf" : type)
                    + ", which the pipe does not read; it reads JSON, JSON Schema and Avro");
        }
    }

    public Value value(ConsumerRecord<byte[], byte[]> record) {
        byte[] bytes = record.value();
        if (bytes == null) {
            return new Value(null, null, false);
        }
        Map<String, byte[]> headers = HeaderNames.schemaOf(record.headers(), false);
        Optional<String> bare =
                habits.contains(Habit.BARE_TEXTS) && headers.isEmpty() ? bareText(bytes) : Optional.empty();
        Value value = bare.isPresent() ? new Value(bare.get(), null, false) : decoded(bytes, headers);
        if (value.fields instanceof CharSequence text && habits.contains(Habit.BARE_TEXTS)) {
            return new Value(Map.of(WHOLE_VALUE, text.toString()), null, value.avro);
        }
        if (value.fields != null
                && !(value.fields instanceof Map || value.fields instanceof List || value.fields instanceof float[])) {
            throw new TableException("the value is not an object with fields");
        }
        if (value.fields instanceof float[] row) {
            return new Value(Chunks.view(k -> row[k], row.length), null, value.avro);
        }
        return value.fields instanceof Map<?, ?> fields && Envelope.isOne(fields)
                ? Envelope.opened(fields, named, value.avro)
                : value;
    }

    /** A key is text, a whole number of four or eight bytes, or JSON or Avro, best of one field. Any other is written in hexadecimal. */
    public String keyText(byte @Nullable [] key, Map<String, byte[]> headers) {
        if (key == null || key.length == 0) {
            return "";
        }
        boolean json = key[0] == '{' || (key[0] == '"' && !habits.contains(Habit.FORMAT_1));
        try {
            if (json || !headers.isEmpty() || mayBeFramed(key)) {
                Object decoded = decoded(key, headers).fields;
                Object id = decoded instanceof Map<?, ?> one && one.size() == 1
                        ? one.values().iterator().next()
                        : decoded;
                return id instanceof BigDecimal number
                        ? number.toPlainString()
                        : id instanceof float[] || id instanceof double[] ? plainText(key) : Objects.toString(id, "");
            }
            return plainText(key);
        } catch (TableException | MalformedMessageException | UnknownFormat e) {
            return plainText(key);
        }
    }

    /** Whether the key is Avro in a registry's framing, or under a header that names its schema. */
    public boolean isAvro(byte[] key, Map<String, byte[]> headers) {
        try {
            return (mayBeFramed(key) || !headers.isEmpty()) && decoded(key, headers).avro;
        } catch (TableException | MalformedMessageException | UnknownFormat e) {
            return false;
        }
    }

    /** No registry has the schema 0. */
    private boolean mayBeFramed(byte[] key) {
        return key.length > CONFLUENT_HEADER
                && key[0] == 0
                && ByteBuffer.wrap(key).getInt(1) != 0
                && (key.length != Long.BYTES || habits.contains(Habit.FRAMED_KEYS));
    }

    /** A text may well begin with a bracket or a quote, and an object that is damaged is no text. */
    private static Optional<String> bareText(byte[] bytes) {
        String text = new String(bytes, UTF_8);
        if (!Arrays.equals(text.getBytes(UTF_8), bytes)
                || text.startsWith("\0")
                || text.stripLeading().startsWith("{")) {
            return Optional.empty();
        }
        try {
            Object json = JsonValues.parse(bytes, false);
            return json instanceof List || json instanceof String ? Optional.empty() : Optional.of(text);
        } catch (TableException e) {
            return Optional.of(text);
        }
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
        boolean typed = !habits.contains(Habit.FORMAT_1);
        Object framed = codec.decodeGeneric(bytes, headers).orElse(null);
        if (framed instanceof NotAvro other && !other.type().equals("JSON")) {
            throw new UnknownFormat(other.type());
        }
        if (framed != null && !(framed instanceof NotAvro)) {
            Object plain = framed instanceof GenericContainer record
                    ? AvroRows.plain(record, record.getSchema(), typed)
                    : framed instanceof ByteBuffer buffer ? ConnectTypes.text(Utils.toArray(buffer)) : framed;
            return new Value(plain, null, true);
        }
        Object json =
                JsonValues.parse(framed instanceof NotAvro other ? other.body() : bytes, habits.contains(Habit.FLOATS));
        if (json instanceof Map<?, ?> connect && connect.keySet().equals(Set.of("schema", "payload"))) {
            return new Value(
                    typed ? ConnectTypes.ofJson(connect.get("payload"), connect.get("schema")) : connect.get("payload"),
                    null,
                    false);
        }
        return new Value(Objects.requireNonNullElse(json, ""), null, false);
    }
}
