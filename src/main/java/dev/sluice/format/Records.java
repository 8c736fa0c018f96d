package dev.sluice.format;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Collects the records of a typed format. A nested field is a column with a dotted name, and a list is one cell. */
final class Records {
    private final Map<String, Integer> columns = new LinkedHashMap<>();
    private final List<Sheet.Row> rows = new ArrayList<>();
    private final SizeLimit limit = new SizeLimit();

    /** A record is a map of its fields, or a list of its cells. */
    void add(long line, @Nullable Object record) {
        List<String> cells = new ArrayList<>();
        if (record instanceof List<?> items) {
            IntStream.range(0, items.size()).forEach(at -> put("column " + (at + 1), items.get(at), cells));
        } else {
            put(record instanceof Map ? "" : "value", record, cells);
        }
        limit.take(SizeLimit.CELL_BYTES + 4L * cells.size());
        rows.add(new Sheet.Row(line, cells));
    }

    Sheet sheet() {
        if (rows.isEmpty()) {
            throw new TableException("the file has no records");
        }
        SizeLimit.check((double) rows.size() * columns.size());
        return Sheet.typed(List.copyOf(columns.keySet()), rows, Set.of());
    }

    private void put(String name, @Nullable Object value, List<String> cells) {
        if (value instanceof Map<?, ?> fields) {
            fields.forEach((key, field) -> put(name.isEmpty() ? String.valueOf(key) : name + "." + key, field, cells));
            return;
        }
        int column = columns.computeIfAbsent(name, unused -> columns.size());
        while (cells.size() <= column) {
            cells.add("");
        }
        String cell = value == null ? "" : value.toString();
        limit.take(SizeLimit.CELL_BYTES + (long) cell.length());
        cells.set(column, cell);
    }
}
