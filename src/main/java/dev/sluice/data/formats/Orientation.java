package dev.sluice.data.formats;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A whole table in one JSON object, in any of pandas' orientations or as names with their vectors. */
final class Orientation {
    static final String INDEX = "index";
    /** No table is written as so many columns of lists, and a shorter list of vectors is no data set. */
    private static final int MANY_NAMES = 20;

    private Orientation() {}

    /** Empty if the object is one record. A row that has a name has it under {@link #INDEX}. */
    static Optional<List<?>> rows(Map<?, ?> object, List<String> notices) {
        if (object.get("data") instanceof List<?> data
                && !data.isEmpty()
                && (data.get(0) instanceof Map || data.get(0) instanceof List)) {
            return Optional.of(
                    object.get("columns") instanceof List<?> columns ? split(columns, object.get(INDEX), data) : data);
        }
        List<?> values = new ArrayList<>(object.values());
        boolean lists = values.size() > 1 && values.stream().allMatch(List.class::isInstance);
        boolean maps = !values.isEmpty() && values.stream().allMatch(Map.class::isInstance);
        if (!lists && !maps) {
            return Optional.empty();
        }
        Map<Object, Map<?, ?>> cells = new LinkedHashMap<>();
        object.forEach((key, value) ->
                cells.put(key, value instanceof List<?> items ? numbered(items) : (Map<?, ?>) value));
        Set<?> inner = cells.values().iterator().next().keySet();
        if (cells.values().stream().anyMatch(other -> !other.keySet().equals(inner))) {
            return Optional.empty();
        }
        boolean byRow = lists
                ? (values.size() >= MANY_NAMES || values.size() > inner.size())
                        && cells.values().stream()
                                .flatMap(row -> row.values().stream())
                                .allMatch(Number.class::isInstance)
                : isNumbers(object.keySet()) == isNumbers(inner)
                        ? values.size() > inner.size()
                        : isNumbers(object.keySet());
        notices.add("the object's keys are taken as the names of " + (byRow ? "rows" : "columns"));
        if (byRow) {
            return Optional.of(cells.keySet().stream()
                    .map(key -> named(
                            key,
                            lists
                                    ? Map.of("vector", Objects.requireNonNull(object.get(key)))
                                    : Objects.requireNonNull(cells.get(key))))
                    .toList());
        }
        return Optional.of(inner.stream()
                .map(key -> {
                    Map<Object, @Nullable Object> row = new LinkedHashMap<>();
                    cells.forEach((column, own) -> row.put(column, own.get(key)));
                    return lists ? row : named(key, row);
                })
                .toList());
    }

    private static List<?> split(List<?> columns, @Nullable Object index, List<?> data) {
        return IntStream.range(0, data.size())
                .mapToObj(at -> {
                    if (!(data.get(at) instanceof List<?> cells) || cells.size() != columns.size()) {
                        throw new TableException(
                                "row " + (at + 1) + " of 'data' does not have a value for each of the 'columns'");
                    }
                    Map<Object, @Nullable Object> row = new LinkedHashMap<>();
                    IntStream.range(0, cells.size())
                            .forEach(column -> row.put(String.valueOf(columns.get(column)), cells.get(column)));
                    return index instanceof List<?> names && names.size() == data.size()
                            ? named(String.valueOf(names.get(at)), row)
                            : row;
                })
                .toList();
    }

    private static Map<Object, @Nullable Object> named(Object name, Map<?, ? extends @Nullable Object> fields) {
        Map<Object, @Nullable Object> row = new LinkedHashMap<>();
        row.put(INDEX, name);
        row.putAll(fields);
        return row;
    }

    private static Map<Integer, @Nullable Object> numbered(List<?> items) {
        Map<Integer, @Nullable Object> numbered = new LinkedHashMap<>();
        items.forEach(item -> numbered.put(numbered.size(), item));
        return numbered;
    }

    private static boolean isNumbers(Set<?> keys) {
        return keys.stream().allMatch(key -> String.valueOf(key).matches("-?\\d+"));
    }
}
