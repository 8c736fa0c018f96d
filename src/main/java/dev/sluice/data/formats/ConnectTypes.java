package dev.sluice.data.formats;

import dev.sluice.core.graph.Matrix;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Base64;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The logical types of Kafka Connect and of Debezium, as the numbers and texts that a table would have. */
public final class ConnectTypes {
    private static final String CONNECT = "org.apache.kafka.connect.data.";
    private static final String DEBEZIUM = "io.debezium.time.";
    /** By their names there, those that {@link Moment#text} knows. */
    private static final Map<String, String> TIMES = Map.of(
            CONNECT + "Date", "date",
            CONNECT + "Time", "time-millis",
            CONNECT + "Timestamp", "timestamp-millis",
            DEBEZIUM + "Date", "date",
            DEBEZIUM + "Time", "time-millis",
            DEBEZIUM + "MicroTime", "time-micros",
            DEBEZIUM + "NanoTime", "time-nanos",
            DEBEZIUM + "Timestamp", "timestamp-millis",
            DEBEZIUM + "MicroTimestamp", "timestamp-micros",
            DEBEZIUM + "NanoTimestamp", "timestamp-nanos");

    private static final int LARGEST_SCALE = 1000;
    private static final int LONGEST_SHOWN = 100;

    private ConnectTypes() {}

    /** The payload of Connect's JSON, by its schema. What does not fit the schema stays as it is. */
    public static @Nullable Object ofJson(@Nullable Object payload, @Nullable Object schema) {
        if (payload == null || !(schema instanceof Map<?, ?> declared)) {
            return payload;
        }
        Object value = payload;
        if (payload instanceof Map<?, ?> struct && declared.get("fields") instanceof List<?> fields) {
            Map<Object, @Nullable Object> typed = new LinkedHashMap<>(struct);
            for (Object field : fields) {
                if (field instanceof Map<?, ?> each && struct.containsKey(each.get("field"))) {
                    typed.put(each.get("field"), ofJson(struct.get(each.get("field")), each));
                }
            }
            value = typed;
        } else if (payload instanceof List<?> items) {
            value = items.stream()
                    .map(item -> ofJson(item, declared.get("items")))
                    .toList();
        } else if (payload instanceof String base64 && "bytes".equals(declared.get("type"))) {
            byte[] bytes = decoded(base64);
            value = (CONNECT + "Decimal").equals(declared.get("name"))
                            && declared.get("parameters") instanceof Map<?, ?> parameters
                    ? decimal(bytes, String.valueOf(parameters.get("scale")))
                    : plain(bytes);
        }
        return named(value, String.valueOf(declared.get("name")), true);
    }

    /** A value whose parts are plain already, by the name that Connect gives its type. */
    static Object named(Object value, String name, boolean withTimes) {
        if (value instanceof Number count && withTimes && TIMES.containsKey(name)) {
            return Moment.text(count.longValue(), TIMES.get(name));
        }
        if (value instanceof Map<?, ?> struct
                && name.equals("io.debezium.data.VariableScaleDecimal")
                && struct.get("value") instanceof String hex
                && hex.matches("(\\p{XDigit}{2})+")) {
            return decimal(HexFormat.of().parseHex(hex), String.valueOf(struct.get("scale")));
        }
        return value;
    }

    /** A vector, if they are one. */
    static Object plain(byte[] bytes) {
        return bytes.length <= LONGEST_SHOWN
                ? text(bytes)
                : PackedFloats.of(bytes).map(Matrix::compact).orElseGet(() -> text(bytes));
    }

    /** Other bytes give another text, so that they can be ids. Long ones give a digest. */
    public static String text(byte[] bytes) {
        return bytes.length <= LONGEST_SHOWN
                ? HexFormat.of().formatHex(bytes)
                : "(bytes " + UUID.nameUUIDFromBytes(bytes) + ")";
    }

    private static Object decimal(byte[] unscaled, String scale) {
        if (unscaled.length == 0 || unscaled.length > LARGEST_SCALE || !scale.matches("-?\\d{1,3}")) {
            throw new TableException("a decimal has " + unscaled.length + " bytes and the scale " + scale);
        }
        return new BigDecimal(new BigInteger(unscaled), Integer.parseInt(scale));
    }

    private static byte[] decoded(String base64) {
        try {
            return Base64.getDecoder().decode(base64);
        } catch (IllegalArgumentException e) {
            throw new TableException("a field that is declared as bytes is not base64");
        }
    }
}
