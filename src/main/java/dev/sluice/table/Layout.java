package dev.sluice.table;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Where a grid's title, header and data are.
 *
 * @param names the header's names, or none
 */
record Layout(List<String> names, List<Grid.Row> data, int width) {
    private static final int SAMPLE_ROWS = 1000;

    static Layout of(Grid grid, @Nullable Boolean header, List<String> notices) {
        int width = grid.width();
        List<Grid.Row> rows = grid.rows();
        boolean[] numeric = numericColumns(rows, width);
        int first = 0;
        while (first < rows.size() && !isData(rows.get(first), numeric)) {
            first++;
        }
        if (first == rows.size()) {
            throw new TableException(rows.isEmpty() ? "the table is empty" : "the table has no row with numbers");
        }
        int headerRow = first > 0 && isHeader(rows.get(first - 1), numeric) ? first - 1 : -1;
        if (headerRow < 0 && (header == null ? isNumberedHeader(rows, first, width) : header)) {
            headerRow = first++;
        } else if (headerRow >= 0 && Boolean.FALSE.equals(header)) {
            first = headerRow;
            headerRow = -1;
        }
        int titles = headerRow < 0 ? first : headerRow;
        if (titles > 0) {
            notices.add("the text above row " + rows.get(titles).line() + " is taken as a title and left out");
        }
        List<Grid.Row> data = rows.subList(first, rows.size());
        if (data.isEmpty()) {
            throw new TableException("the table has a header but no data");
        }
        for (Grid.Row row : data) {
            if (row.cells().stream().skip(width).anyMatch(cell -> !cell.isEmpty())) {
                throw new TableException("row %d has %d cells, but most rows have %d; check its delimiters and quotes"
                        .formatted(row.line(), row.cells().size(), width));
            }
        }
        return new Layout(headerRow < 0 ? List.of() : names(rows.get(headerRow), data, width), data, width);
    }

    /** Such as "column 3 ('age')". */
    String describe(int column) {
        return "column " + (column + 1) + (name(column).isEmpty() ? "" : " ('" + name(column) + "')");
    }

    String name(int column) {
        return column < names.size() ? names.get(column) : "";
    }

    /** The column with this name, or failing that with this number from 1. */
    int find(String wanted) {
        List<Integer> matches = IntStream.range(0, width)
                .filter(column -> name(column).equals(wanted))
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

    private static boolean[] numericColumns(List<Grid.Row> rows, int width) {
        List<Grid.Row> sample = rows.subList(Math.max(0, rows.size() - SAMPLE_ROWS), rows.size());
        boolean[] numeric = new boolean[width];
        for (int column = 0; column < width; column++) {
            int at = column;
            long numbers = sample.stream()
                    .filter(row -> Numbers.isNumber(row.cell(at)))
                    .count();
            numeric[column] = numbers > 0 && 4 * numbers >= sample.size();
        }
        return numeric;
    }

    /** A row with a number or a missing value where numbers belong. If it is damaged, that is reported later. */
    private static boolean isData(Grid.Row row, boolean[] numeric) {
        List<String> cells = IntStream.range(0, numeric.length)
                .filter(column -> numeric[column])
                .mapToObj(row::cell)
                .toList();
        boolean allMissing = !cells.isEmpty()
                && cells.stream().allMatch(Numbers::isMissing)
                && row.cells().stream().skip(1).anyMatch(cell -> !cell.isEmpty());
        return allMissing || cells.stream().anyMatch(Numbers::isNumber);
    }

    /** A title has one cell; a header has about as many as the data. */
    private static boolean isHeader(Grid.Row row, boolean[] numeric) {
        long filled = row.cells().stream().filter(cell -> !cell.isEmpty()).count();
        return row.cells().size() >= numeric.length - 1 && (filled > 1 || numeric.length <= 2);
    }

    /** pandas numbers its columns from 0 when they have no names, after an empty cell if it writes the index. */
    private static boolean isNumberedHeader(List<Grid.Row> rows, int first, int width) {
        Grid.Row row = rows.get(first);
        int skipped = row.cell(0).isEmpty() ? 1 : 0;
        boolean counts = width > skipped
                && IntStream.range(skipped, width)
                        .allMatch(column -> row.cell(column).equals(String.valueOf(column - skipped)));
        if (counts
                && skipped == 0
                && rows.stream()
                        .skip(first + 1L)
                        .anyMatch(other -> other.cell(0).contains("."))
                && rows.stream()
                        .skip(first + 1L)
                        .noneMatch(other -> other.cell(0).matches("-?\\d+"))
                && width > 1) {
            throw new TableException("row " + row.line()
                    + " counts 0, 1, …: it may be a header or a point; say which with --header or --no-header");
        }
        return counts && skipped == 1;
    }

    /** R writes no name above its row names, so its header is one cell short. */
    private static List<String> names(Grid.Row header, List<Grid.Row> data, int width) {
        List<String> names = new ArrayList<>(header.cells());
        if (names.size() == width - 1 && !data.get(0).cell(width - 1).isEmpty()) {
            names.add(0, "");
        }
        if (names.stream().skip(width).anyMatch(name -> !name.isEmpty())) {
            if (width <= 2) {
                // Too many cells for so narrow a table: a title with the delimiter in it.
                return List.of();
            }
            throw new TableException("the header in row %d has %d names, but most rows have %d cells"
                    .formatted(header.line(), names.size(), width));
        }
        return names;
    }
}
