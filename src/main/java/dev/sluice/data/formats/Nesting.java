package dev.sluice.data.formats;

import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds what is in decoded maps and lists. A list around one thing is that thing, and a long run of numbers is a vector. */
final class Nesting {
    private Nesting() {}

    /** A record's field by the name that its column has in a table, or empty if it is null or not there. */
    static Optional<Object> field(@Nullable Object record, String name) {
        if (record instanceof List<?> cells && name.matches("column [1-9]\\d{0,8}(\\..*)?")) {
            Map<String, @Nullable Object> fields = new LinkedHashMap<>();
            cells.forEach(cell -> fields.put("column " + (fields.size() + 1), cell));
            return field(fields, name);
        }
        if (!(bare(record) instanceof Map<?, ?> fields)) {
            return Optional.empty();
        }
        Optional<Object> value = Optional.ofNullable(fields.get(name));
        for (int dot = name.indexOf('.'); value.isEmpty() && dot >= 0; dot = name.indexOf('.', dot + 1)) {
            value = field(fields.get(name.substring(0, dot)), name.substring(dot + 1));
        }
        return value;
    }

    /** Without the lists of one map or list around it. */
    static @Nullable Object bare(@Nullable Object value) {
        return value instanceof List<?> items && items.size() == 1 && isNested(items.get(0))
                ? bare(items.get(0))
                : value;
    }

    static boolean isNested(@Nullable Object value) {
        return value instanceof Map || value instanceof List || value instanceof float[];
    }

    /** The count of the plain values in it. */
    static long size(@Nullable Object value) {
        return value instanceof Map || value instanceof List
                ? children(value).stream().mapToLong(Nesting::size).sum()
                : 1;
    }

    /** The numbers of a long list, or of an object whose keys count from 0, as JavaScript writes a typed array. Otherwise null. */
    static double @Nullable [] numbers(@Nullable Object value) {
        Collection<?> items = children(value);
        if (items.size() <= Records.SHORT_LIST || (value instanceof Map<?, ?> fields && !counts(fields))) {
            return null;
        }
        double[] numbers = new double[items.size()];
        int at = 0;
        for (Object item : items) {
            Object plain = item;
            // Such as {"N": "0.5"}.
            while (isNested(plain) && children(plain).size() == 1) {
                plain = children(plain).iterator().next();
            }
            if (plain instanceof Number number) {
                numbers[at++] = number.doubleValue();
            } else if (plain == null) {
                numbers[at++] = Double.NaN;
            } else if (plain instanceof CharSequence text && Numbers.POINT.accepts(text.toString())) {
                numbers[at++] = Numbers.POINT.parse(text.toString());
            } else {
                return null;
            }
        }
        return numbers;
    }

    /**
     * A record for each vector, where one holds a list of several, as a service's answer to a batch does. Each has its own item of
     * that list and of any of the same length beside it.
     */
    static List<Object> perVector(Object record) {
        if (!(bare(record) instanceof Map<?, ?> fields)) {
            return List.of(record);
        }
        for (Map.Entry<?, ?> field : fields.entrySet()) {
            Object value = bare(field.getValue());
            if (value instanceof List<?> items && items.size() > 1 && holdsVector(items.get(0))) {
                return IntStream.range(0, items.size())
                        .<Object>mapToObj(at -> {
                            Map<Object, @Nullable Object> own = new LinkedHashMap<>(fields);
                            own.replaceAll((name, other) ->
                                    bare(other) instanceof List<?> beside && beside.size() == items.size()
                                            ? beside.get(at)
                                            : other);
                            return own;
                        })
                        .toList();
            }
            List<Object> inner = value instanceof Map ? perVector(value) : List.of();
            if (inner.size() > 1) {
                return inner.stream()
                        .<Object>map(part -> {
                            Map<Object, @Nullable Object> own = new LinkedHashMap<>(fields);
                            own.put(field.getKey(), part);
                            return own;
                        })
                        .toList();
            }
        }
        return List.of(record);
    }

    private static boolean holdsVector(@Nullable Object value) {
        double[] numbers = numbers(value);
        return numbers != null
                ? Arrays.stream(numbers).anyMatch(number -> number != Math.rint(number))
                : value instanceof String text
                        ? PackedFloats.of(text).isPresent()
                        : value instanceof Map && children(value).stream().anyMatch(Nesting::holdsVector);
    }

    private static boolean counts(Map<?, ?> fields) {
        int at = 0;
        for (Object key : fields.keySet()) {
            if (!String.valueOf(at++).equals(key)) {
                return false;
            }
        }
        return true;
    }

    private static Collection<?> children(@Nullable Object value) {
        return value instanceof Map<?, ?> fields ? fields.values() : value instanceof List<?> items ? items : List.of();
    }
}
