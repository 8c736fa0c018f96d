package dev.sluice.data.formats;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The table in one JSON value: its largest repeated structure, be that a list of rows, parallel columns, or rows by their names. */
final class Orientation {
    static final String INDEX = "index";
    /** No table is written as so many columns of lists, and a shorter list of vectors is no data set. */
    private static final int MANY_NAMES = 20;

    private Orientation() {}

    /** Empty if the value is one record. A row that has a name has it under {@link #INDEX}. */
    static Optional<List<?>> rows(@Nullable Object value, List<String> notices) {
        if (Nesting.bare(value) instanceof List<?> items) {
            boolean texts =
                    items.stream().anyMatch(item -> item instanceof String text && CellKind.of(text) == CellKind.TEXT)
                            && items.stream().noneMatch(Number.class::isInstance);
            return (texts || items.stream().anyMatch(Nesting::isNested)) && Nesting.numbers(items) == null
                    ? Optional.of(items)
                    : Optional.empty();
        }
        if (!(Nesting.bare(value) instanceof Map<?, ?> object)) {
            return Optional.empty();
        }
        if (object.get("data") instanceof List<?> data
                && !data.isEmpty()
                && data.get(0) instanceof List
                && object.get("columns") instanceof List<?> columns) {
            return Optional.of(split(columns, object.get(INDEX), data));
        }
        Map<Object, Map<?, ?>> parts = new LinkedHashMap<>();
        object.forEach((key, field) -> {
            if (Nesting.bare(field) instanceof List<?> items) {
                parts.put(key, numbered(items));
            } else if (Nesting.bare(field) instanceof Map<?, ?> fields) {
                parts.put(key, fields);
            }
        });
        Optional<Map.Entry<Object, Map<?, ?>>> largest =
                parts.entrySet().stream().max(Comparator.comparingLong(part -> Nesting.size(part.getValue())));
        if (largest.isEmpty()) {
            return Optional.empty();
        }
        Object name = largest.get().getKey();
        Set<?> inner = largest.get().getValue().keySet();
        Map<Object, Map<?, ?>> parallel = new LinkedHashMap<>(parts);
        parallel.values().removeIf(part -> !part.keySet().equals(inner));
        if (parallel.size() == 1 && 2 * Nesting.size(object.get(name)) > Nesting.size(object)) {
            Optional<List<?>> within = rows(object.get(name), notices);
            if (within.isPresent()) {
                notices.add("the rows are taken from '" + name + "'");
                return within;
            }
        }
        boolean lists = Nesting.bare(object.get(name)) instanceof List;
        boolean many = parts.size() >= MANY_NAMES || parts.size() > inner.size();
        boolean byRow = lists
                ? many
                        && parts.values().stream()
                                .flatMap(row -> row.values().stream())
                                .allMatch(Number.class::isInstance)
                : isNumbers(object.keySet()) == isNumbers(inner)
                        ? parts.size() > inner.size()
                        : isNumbers(object.keySet());
        Map<Object, Map<?, ?>> cells = byRow ? parts : parallel;
        // A record's few lists or objects beside its other fields are no table.
        if ((lists && cells.size() == 1)
                || (byRow ? cells.size() : inner.size()) <= 2 * (object.size() - cells.size())) {
            return Optional.empty();
        }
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
