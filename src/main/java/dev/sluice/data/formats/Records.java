package dev.sluice.data.formats;

import dev.sluice.core.graph.Matrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Collects the records of a typed format. A nested field is a column with a dotted name, and a list is one cell. */
public final class Records {
    /** A longer list of numbers is kept as an array. */
    public static final int SHORT_LIST = 16;

    private final Map<String, Integer> columns = new LinkedHashMap<>();
    private final List<Sheet.Row> rows = new ArrayList<>();
    final SizeLimit limit = new SizeLimit();
    private final Set<Integer> texts = new HashSet<>();
    private final Set<Integer> others = new HashSet<>();

    /** A record is a map of its fields, or a list of its cells. */
    public void add(long line, @Nullable Object record) {
        List<Object> cells = new ArrayList<>();
        if (record instanceof List<?> items) {
            IntStream.range(0, items.size()).forEach(at -> put("column " + (at + 1), items.get(at), cells));
        } else {
            put(record instanceof Map ? "" : "value", record, cells);
        }
        limit.take(SizeLimit.CELL_BYTES + 4L * cells.size());
        rows.add(new Sheet.Row(line, new TypedCells(cells.toArray())));
    }

    /** A sheet of one cell: a record's field, by the name that its column would have. It is empty if the field is not there. */
    public static Sheet field(Object record, String name) {
        Object[] cell = {cell(Nesting.field(record, name).orElse(null))};
        return Sheet.typed(List.of(name), List.of(new Sheet.Row(1, new TypedCells(cell))), Sheet.Declared.NOTHING);
    }

    /** That field as text, such as an id or what is to be embedded. */
    public static String text(Object record, String name) {
        return field(record, name).data().get(0).cell(0);
    }

    public Sheet sheet() {
        return sheet("");
    }

    /** With the name of the column that the format calls its index, which need not be there. */
    public Sheet sheet(String index) {
        if (rows.isEmpty()) {
            throw new TableException("the file has no records");
        }
        SizeLimit.check((double) rows.size() * columns.size());
        texts.removeAll(others);
        return Sheet.typed(
                List.copyOf(columns.keySet()), rows, new Sheet.Declared(texts, columns.getOrDefault(index, -1), -1));
    }

    private void put(String name, @Nullable Object nested, List<Object> cells) {
        Object value = Nesting.bare(nested);
        if (value instanceof Map<?, ?> fields && (name.isEmpty() || Nesting.numbers(fields) == null)) {
            fields.forEach((key, field) -> put(name.isEmpty() ? String.valueOf(key) : name + "." + key, field, cells));
            return;
        }
        int column = columns.computeIfAbsent(name, unused -> columns.size());
        while (cells.size() <= column) {
            cells.add("");
        }
        if (value != null) {
            (value instanceof CharSequence ? texts : others).add(column);
        }
        Object cell = cell(value);
        limit.take(SizeLimit.CELL_BYTES
                + (cell instanceof float[] floats
                        ? 4L * floats.length
                        : cell instanceof double[] doubles
                                ? 8L * doubles.length
                                : cell.toString().length()));
        cells.set(column, cell);
    }

    /** A String, or for a long list of numbers a float[] or a double[]. */
    private static Object cell(@Nullable Object value) {
        if (value instanceof float[] floats) {
            return floats.length > SHORT_LIST ? floats : Arrays.toString(floats);
        }
        if (value instanceof double[]) {
            return value;
        }
        double[] numbers = Nesting.numbers(Nesting.bare(value));
        if (numbers != null) {
            return Matrix.compact(numbers);
        }
        // An id may have passed through a column of doubles.
        if (value instanceof Double number && Math.abs(number) < 0x1p63 && number == Math.rint(number)) {
            return String.valueOf(number.longValue());
        }
        return value == null ? "" : value.toString();
    }
}
