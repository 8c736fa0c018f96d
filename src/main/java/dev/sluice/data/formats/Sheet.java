package dev.sluice.data.formats;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A file's data rows, as cells of text. A list of numbers is one cell.
 *
 * @param names the header's names, or none
 * @param delimiter what the cells were cut at, or {@link #TYPED}
 * @param declared what the file itself says of its columns
 */
public record Sheet(List<String> names, List<Row> data, int width, char delimiter, Declared declared) {
    /**
     * What a format says of its columns.
     *
     * @param texts those that are text, whatever they look like
     * @param index the one that names the rows, or −1
     * @param weight the one that weighs them, or −1
     */
    public record Declared(Set<Integer> texts, int index, int weight) {
        public static final Declared NOTHING = new Declared(Set.of(), -1, -1);
    }

    private static final Pattern BETWEEN_WORDS = Pattern.compile("[^\\p{L}]+|(?<=\\p{Ll})(?=\\p{Lu})");

    /** Stands for a format that knows its numbers, which are then written with a decimal point. */
    public static final char TYPED = 0;

    /** Stands for a file with one text a line. */
    public static final char LINES = '\n';

    /** A row, and its line in the file or its number among the records. */
    public record Row(long line, List<String> cells) {
        public String cell(int column) {
            return column < cells.size() ? cells.get(column) : "";
        }

        /** The float[] or double[] that a typed format has in this cell, if it has one. */
        public @Nullable Object vector(int column) {
            return cells instanceof TypedCells typed ? typed.vector(column) : null;
        }

        public CellKind kind(int column) {
            return vector(column) != null ? CellKind.LIST : CellKind.of(cell(column));
        }

        public boolean isEmpty(int column) {
            return vector(column) == null && cell(column).isEmpty();
        }

        public boolean isBlank() {
            return IntStream.range(0, cells.size()).allMatch(this::isEmpty);
        }
    }

    public Sheet {
        if (data.isEmpty()) {
            throw new TableException("the table has a header but no data");
        }
    }

    static Sheet typed(List<String> names, List<Row> data, Declared declared) {
        return new Sheet(names, data, names.size(), TYPED, declared);
    }

    public Sheet withoutBlankRows() {
        return new Sheet(names, data.stream().filter(row -> !row.isBlank()).toList(), width, delimiter, declared);
    }

    public Stream<String> cells(int column) {
        return data.stream().map(row -> row.cell(column));
    }

    /** Such as "column 3 ('age')". */
    public String describe(int column) {
        return "column " + (column + 1) + (name(column).isEmpty() ? "" : " ('" + name(column) + "')");
    }

    public String name(int column) {
        return column < names.size() ? names.get(column) : "";
    }

    /** Those of a column's name, such as created_at or createdAt, in lower case. */
    public static List<String> words(String name) {
        return BETWEEN_WORDS
                .splitAsStream(name)
                .map(word -> word.toLowerCase(Locale.ROOT))
                .toList();
    }

    /** The column with this name, or failing that with this number from 1. */
    public int find(String wanted) {
        List<Integer> matches = IntStream.range(0, width)
                .filter(column -> name(column).equals(wanted.replaceFirst("^#\\s*(?=.)", ""))
                        || name(column).equals(wanted))
                .boxed()
                .toList();
        if (matches.size() > 1) {
            throw new TableException("several columns are named '" + wanted + "'; give the column's number");
        }
        if (matches.size() == 1) {
            return matches.get(0);
        }
        if (wanted.matches("[1-9]\\d{0,5}") && Integer.parseInt(wanted) <= width) {
            return Integer.parseInt(wanted) - 1;
        }
        throw new TableException("there is no column '" + wanted + "'; "
                + (names.isEmpty()
                        ? "without a header, give a number from 1 to " + width
                        : "the columns are " + names));
    }
}
