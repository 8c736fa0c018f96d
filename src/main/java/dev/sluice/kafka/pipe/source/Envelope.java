package dev.sluice.kafka.pipe.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.data.formats.ConnectTypes;
import dev.sluice.data.formats.TableException;
import java.util.Base64;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Debezium's change events, which carry a row as it was {@code before} and is {@code after}. */
public final class Envelope {
    /** What PostgreSQL's connector puts for a long value that an update has left as it was. */
    private static final String UNAVAILABLE = "__debezium_unavailable_value";

    private static final byte[] UNAVAILABLE_BYTES = UNAVAILABLE.getBytes(UTF_8);
    private static final Set<String> UNAVAILABLE_TEXTS = Set.of(
            UNAVAILABLE, Base64.getEncoder().encodeToString(UNAVAILABLE_BYTES), ConnectTypes.text(UNAVAILABLE_BYTES));
    private static final String AFTER = "after.";

    private Envelope() {}

    static boolean isOne(Map<?, ?> fields) {
        return fields.get("op") instanceof CharSequence op
                && op.toString().matches("[crudt]")
                && fields.get("source") instanceof Map
                && (fields.containsKey("after") || fields.containsKey("before"));
    }

    /** The row's own fields. One that is named by its path in the envelope, such as {@code after.body}, is there under that name. */
    static Decoder.Value opened(Map<?, ?> envelope, Set<String> named, boolean avro) {
        Map<?, ?> before = envelope.get("before") instanceof Map<?, ?> old ? old : Map.of();
        String op = String.valueOf(envelope.get("op"));
        if (op.equals("t")) {
            throw new TableException("the table was truncated, which does not say which rows left");
        }
        boolean deleted = op.equals("d");
        if (!deleted && !(envelope.get("after") instanceof Map)) {
            throw new TableException("the change event has no row in 'after'");
        }
        Map<Object, @Nullable Object> row =
                new LinkedHashMap<>(deleted ? before : (Map<?, ?>) Objects.requireNonNull(envelope.get("after")));
        row.replaceAll((name, value) -> isUnavailable(value) && before.get(name) != null ? before.get(name) : value);
        Map<Object, @Nullable Object> whole = new HashMap<>(envelope);
        whole.put("after", new LinkedHashMap<>(row));
        for (String name : named) {
            if (!has(row, name) && has(whole, name)) {
                row.put(name, field(whole, name));
                if (name.startsWith(AFTER) && !named.contains(name.substring(AFTER.length()))) {
                    row.remove(name.substring(AFTER.length()));
                }
            }
        }
        return deleted
                ? new Decoder.Value(null, row, avro)
                : new Decoder.Value(row, op.equals("u") ? before : null, avro);
    }

    /** As a text, as bytes, or in a list: as its one text, or as the numbers of its bytes. */
    public static boolean isUnavailable(@Nullable Object value) {
        if (value instanceof float[] floats) {
            return floats.length == UNAVAILABLE_BYTES.length
                    && IntStream.range(0, floats.length).allMatch(at -> floats[at] == UNAVAILABLE_BYTES[at]);
        }
        if (value instanceof List<?> items) {
            return items.size() == 1
                    ? isUnavailable(items.get(0))
                    : items.size() == UNAVAILABLE_BYTES.length
                            && IntStream.range(0, items.size())
                                    .allMatch(at -> items.get(at) instanceof Number number
                                            && number.doubleValue() == UNAVAILABLE_BYTES[at]);
        }
        return value instanceof CharSequence text
                && text.length() <= 2 * UNAVAILABLE.length()
                && UNAVAILABLE_TEXTS.contains(text.toString());
    }

    /** Whether the field is there, if only as null. A nested one has a dotted name. */
    public static boolean has(@Nullable Object fields, String name) {
        return parentOf(fields, name) != null;
    }

    public static @Nullable Object field(@Nullable Object fields, String name) {
        Map.Entry<Map<?, ?>, String> parent = parentOf(fields, name);
        return parent == null ? null : parent.getKey().get(parent.getValue());
    }

    private static Map.@Nullable Entry<Map<?, ?>, String> parentOf(@Nullable Object fields, String name) {
        if (!(fields instanceof Map<?, ?> map)) {
            return null;
        }
        int dot = name.indexOf('.');
        return map.containsKey(name)
                ? Map.entry(map, name)
                : dot < 0 ? null : parentOf(map.get(name.substring(0, dot)), name.substring(dot + 1));
    }
}
