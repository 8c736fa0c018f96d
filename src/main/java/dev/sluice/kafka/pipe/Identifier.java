package dev.sluice.kafka.pipe;

import dev.sluice.data.formats.Records;
import dev.sluice.data.formats.Sheet;
import dev.sluice.data.formats.TableException;
import dev.sluice.kafka.pipe.source.Decoder;
import dev.sluice.kafka.protocol.HeaderNames;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Gives a record its point's id. Throws {@link TableException} for one that has none that can be used. */
record Identifier(Decoder decoder, @Nullable String idColumn, boolean keyless, int longestId) {
    /** A key is kept, and is written with each row. */
    private static final int LARGEST_KEY = 20_000;

    String of(ConsumerRecord<byte[], byte[]> record, Object fields) {
        return idColumn == null ? ofKey(record) : checked(text(fields, idColumn));
    }

    /** Empty if the field is not there. It may be given by its number. */
    static String text(Object fields, String name) {
        if (!name.chars().allMatch(Character::isDigit)) {
            return Records.text(fields, name);
        }
        Sheet sheet = sheet(List.of(fields));
        return sheet.data().get(0).cell(sheet.find(name));
    }

    String ofKey(ConsumerRecord<byte[], byte[]> record) {
        if (record.serializedKeySize() > LARGEST_KEY) {
            throw new TableException(
                    "the key has " + record.serializedKeySize() + " bytes, and may have " + LARGEST_KEY);
        }
        return keyless && record.key() == null && record.value() != null
                ? record.partition() + "-" + record.offset()
                : checked(decoder.keyText(record.key(), HeaderNames.schemaOf(record.headers(), true)));
    }

    static Sheet sheet(List<?> values) {
        Records records = new Records();
        IntStream.range(0, values.size()).forEach(row -> records.add(row + 1L, values.get(row)));
        return records.sheet();
    }

    private String checked(String id) {
        if (id.isEmpty()) {
            throw new TableException("the record has no id: "
                    + (idColumn == null
                            ? "give it a key, or name a field with --id-column"
                            : "'" + idColumn + "' is missing or empty"));
        }
        if (id.length() > longestId) {
            throw new TableException("the id has " + id.length() + " characters, more than max.id.length");
        }
        if (id.codePoints().anyMatch(point -> Character.getType(point) == Character.SURROGATE)) {
            throw new TableException("the id has half of a surrogate pair, which UTF-8 cannot hold");
        }
        return id;
    }
}
