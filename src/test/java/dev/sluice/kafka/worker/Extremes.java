package dev.sluice.kafka.worker;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.wire.NameEdit;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificRecord;

/** Copies of a valid message, each with one field at a limit. It follows the schema, so a new field is covered by itself. */
final class Extremes {
    /** JSON escapes the first to six bytes, and UTF-8 takes three for the second. */
    private static final List<String> CHARACTERS = List.of("\u0001", "語");

    private final Random random;
    private final int bytes;
    private final int longestId;

    /** The field is named by its path. */
    record Case(String field, SpecificRecord message) {}

    Extremes(Random random, int bytes, int longestId) {
        this.random = random;
        this.bytes = bytes;
        this.longestId = longestId;
    }

    List<Case> of(SpecificRecord valid) {
        List<Case> cases = new ArrayList<>();
        for (Schema.Field field : valid.getSchema().getFields()) {
            for (Object value : values(field.schema(), valid.get(field.pos()))) {
                SpecificRecord copy = SpecificData.get().deepCopy(valid.getSchema(), valid);
                copy.put(field.pos(), value);
                cases.add(new Case(field.name(), copy));
            }
        }
        return cases;
    }

    /** The usual value is null where the valid message has none. */
    private List<?> values(Schema schema, Object usual) {
        return switch (schema.getType()) {
            case UNION -> values(schema.getTypes().get(1), usual);
            case STRING ->
                CHARACTERS.stream()
                        .flatMap(text ->
                                Stream.of(text.repeat(longestId), text.repeat(bytes / text.getBytes(UTF_8).length)))
                        .toList();
            case INT -> List.of(Integer.MAX_VALUE, Integer.MIN_VALUE);
            case LONG -> List.of(Long.MAX_VALUE, Long.MIN_VALUE);
            case DOUBLE -> List.of(random.nextBoolean() ? Double.MAX_VALUE : Double.NaN);
            case FLOAT -> List.of(random.nextBoolean() ? Float.MAX_VALUE : Float.NaN);
            case BYTES -> List.of(ByteBuffer.allocate(bytes));
            case BOOLEAN -> List.of(true);
            case RECORD ->
                of((SpecificRecord) usual).stream().map(Case::message).toList();
            case ARRAY ->
                arrays(
                        schema.getElementType(),
                        usual instanceof List<?> list && !list.isEmpty()
                                ? list.get(0)
                                : schema.getElementType().equals(NameEdit.SCHEMA$)
                                        ? new NameEdit("n", null, "1")
                                        : null);
            default -> List.of();
        };
    }

    /** One extreme item, or as many ordinary ones as fit. */
    private List<?> arrays(Schema item, Object usual) {
        List<Object> arrays = new ArrayList<>();
        values(item, usual).forEach(extreme -> arrays.add(List.of(extreme)));
        String padding = CHARACTERS.get(random.nextInt(2)).repeat(1 + random.nextInt(30));
        arrays.add(
                switch (item.getType()) {
                    case STRING ->
                        IntStream.range(0, bytes / (8 + padding.getBytes(UTF_8).length))
                                .mapToObj(i -> padding + i)
                                .toList();
                    case DOUBLE -> Collections.nCopies(bytes / 8, 1.0);
                    case FLOAT -> Collections.nCopies(bytes / 4, 1f);
                    case ARRAY -> Collections.nCopies(bytes / 18, List.of(1.0, 2.0));
                    default -> Collections.nCopies(bytes / 24, usual);
                });
        return arrays;
    }
}
