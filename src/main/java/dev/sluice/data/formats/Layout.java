package dev.sluice.data.formats;

import dev.sluice.data.formats.Sheet.Row;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds a grid's title, comments, header and data. */
public final class Layout {
    private static final int SAMPLE_ROWS = 1000;
    private static final Pattern RULE = Pattern.compile("[-+=:| ]*---[-+=:| ]*|:?-+:|:-+|```\\w*");
    private static final Pattern UNIT = Pattern.compile(
            "|[(\\[].*[)\\]]|.*[%°/²³µ^\\p{Sc}].*|(?i:[kmcdnuMG]?(m|g|s|l|hz|pa|w|wh|v|j|mol|b)[23]?|a|k|n|c|f|h|d|t|-|units?|deg\\w*|min|sec|days?|years?|hours?|lbs?|ft|in|mi|mph|ppm|rpm|usd|eur|gbp|count)");

    private Layout() {}

    /** Blank rows between the data rows are kept, for they may be rows without a value. */
    public static Sheet of(Grid grid, @Nullable Boolean header, List<String> notices) {
        int width = grid.width();
        CellKind[] kinds = kinds(grid.filled(), width);
        List<Row> rows = withoutRules(grid.filled(), notices);
        if (rows.size() == 1
                && rows.get(0).cells().stream()
                        .map(CellKind::of)
                        .allMatch(kind -> kind == CellKind.TEXT || kind == CellKind.YES_NO)) {
            throw new TableException("the table has a header but no data");
        }
        int first = 0;
        while (first < rows.size() && (!isData(rows.get(first), kinds) || isComment(rows.get(first), kinds))) {
            first++;
        }
        if (first == rows.size()) {
            return ofTexts(grid, rows, width, header, notices);
        }
        int headerRow = headerAbove(rows, first, width);
        if (headerRow < 0
                && (header == null ? NumericHeader.begins(rows.subList(first, rows.size()), kinds, notices) : header)) {
            headerRow = first++;
        } else if (headerRow >= 0 && Boolean.FALSE.equals(header) && !isComment(rows.get(headerRow), kinds)) {
            first = headerRow;
            headerRow = -1;
        }
        if (headerRow > 0
                && isHeader(rows.get(headerRow - 1), width)
                && holdsUnits(rows.get(headerRow), rows.get(headerRow - 1))) {
            notices.add("row " + rows.get(headerRow--).line() + " holds the columns' units, and is left out");
        }
        if (headerRow >= 0
                && first + 1 < rows.size()
                && rows.get(first).cells().stream().allMatch(cell -> cell.matches("-?"))) {
            notices.add("row " + rows.get(first++).line() + " has dashes for the columns' units, and is left out");
        }
        int stack = Boolean.FALSE.equals(header) ? first : stackAbove(rows, first, width);
        if (first - stack > 1) {
            notices.add("rows " + rows.get(stack).line() + " to "
                    + rows.get(first - 1).line() + " are read as one header");
            headerRow = stack;
            rows = new ArrayList<>(rows);
            rows.set(stack, joined(rows.subList(stack, first), width));
        }
        int titles = headerRow < 0 ? first : headerRow;
        if (titles > 0 && titles < rows.size()) {
            notices.add(title(rows.get(titles)));
        }
        List<Row> data = new ArrayList<>(rows.subList(first, rows.size()));
        if (data.removeIf(row -> isComment(row, kinds))) {
            notices.add("the rows that begin with # are taken as comments and left out");
        }
        if (data.isEmpty()) {
            throw new TableException("the table has a header but no data");
        }
        for (Row row : data) {
            if (row.cells().stream().skip(width).anyMatch(cell -> !cell.isEmpty())) {
                throw new TableException("row %d has %d cells, but most rows have %d; check its delimiters and quotes"
                        .formatted(row.line(), row.cells().size(), width));
            }
        }
        List<String> names = headerRow < 0 ? List.of() : names(uncommented(rows.get(headerRow)), data, width);
        return sheet(grid, names, data);
    }

    private static Sheet sheet(Grid grid, List<String> names, List<Row> filled) {
        long first = filled.get(0).line();
        long last = filled.get(filled.size() - 1).line();
        List<Row> data = Stream.concat(
                        filled.stream(),
                        grid.rows().stream().filter(row -> row.isBlank() && row.line() > first && row.line() < last))
                .sorted(Comparator.comparingLong(Row::line))
                .toList();
        return new Sheet(names, data, grid.width(), grid.delimiter(), Sheet.Declared.NOTHING);
    }

    /** A table without numbers. Its first row is a header if it has names that their columns never repeat. */
    private static Sheet ofTexts(Grid grid, List<Row> rows, int width, @Nullable Boolean header, List<String> notices) {
        boolean titled = !Boolean.FALSE.equals(header) && rows.stream().anyMatch(row -> !row.isEmpty(width - 1));
        // A title fills at most half of its row.
        List<Row> whole = rows.stream()
                .dropWhile(row -> row.cells().size() != width
                        || (titled
                                && row.isEmpty(width - 1)
                                && 2
                                                * IntStream.range(0, width)
                                                        .filter(row::isEmpty)
                                                        .count()
                                        >= width))
                .toList();
        if (whole.size() < 2 || whole.stream().anyMatch(row -> row.cells().size() > width)) {
            throw new TableException(rows.isEmpty() ? "the table is empty" : "the table has no row with numbers");
        }
        if (whole.size() < rows.size()) {
            notices.add(title(whole.get(0)));
        }
        List<Row> rest = whole.subList(1, whole.size());
        boolean named = header != null
                ? header
                : Moment.seconds(whole.get(0).cell(0)).isEmpty()
                        && 2
                                        * IntStream.range(0, width)
                                                .filter(column -> rest.stream()
                                                        .noneMatch(row -> row.cell(column)
                                                                .equals(whole.get(0)
                                                                        .cell(column))))
                                                .count()
                                > width;
        if (named && header == null && width == 1 && whole.get(0).cell(0).matches("(?s)(\\S+\\s+){3}.*")) {
            notices.add("row " + whole.get(0).line() + " is a sentence, and is read as data; --header undoes that");
            named = false;
        }
        return named ? sheet(grid, whole.get(0).cells(), rest) : sheet(grid, List.of(), whole);
    }

    private static String title(Row below) {
        return "the text above row " + below.line() + " is taken as a title and left out";
    }

    /** Where a header of several rows begins. pandas leaves their first cells empty, and then names the index in a row of its own. */
    private static int stackAbove(List<Row> rows, int first, int width) {
        IntPredicate isLevel = row -> row >= 0
                && rows.get(row).cells().size() == width
                && IntStream.range(1, width).noneMatch(rows.get(row)::isEmpty);
        boolean indexRow = first > 0 && width > 1 && IntStream.range(1, width).allMatch(rows.get(first - 1)::isEmpty);
        int top = indexRow ? first - 1 : first;
        int levels = 0;
        for (; isLevel.test(top - 1) && (rows.get(top - 1).isEmpty(0) || (levels == 0 && !indexRow)); top--) {
            levels++;
        }
        return levels > 1 && !holdsUnits(rows.get(top + levels - 1), rows.get(top + levels - 2)) ? top : first;
    }

    private static Row joined(List<Row> header, int width) {
        return new Row(
                header.get(0).line(),
                IntStream.range(0, width)
                        .mapToObj(column -> header.stream()
                                .map(row -> row.cell(column))
                                .filter(cell -> !cell.isEmpty())
                                .collect(Collectors.joining(" ")))
                        .toList());
    }

    /** What each column mostly holds. Plain numbers tell data from a header best, so other values count only without them. */
    private static CellKind[] kinds(List<Row> rows, int width) {
        List<Row> sample = rows.subList(Math.max(0, rows.size() - SAMPLE_ROWS), rows.size());
        CellKind[] kinds = new CellKind[width];
        Arrays.setAll(kinds, column -> {
            int[] counts = CellKind.count(sample.stream().map(row -> row.cell(column)));
            return Arrays.stream(CellKind.values())
                    .filter(kind -> kind.isValue()
                            && kind.in(counts) > 0
                            && 4 * kind.in(counts) >= sample.size()
                            && (kind != CellKind.YES_NO || CellKind.TEXT.in(counts) <= 1 + sample.size() / 20))
                    .findFirst()
                    .orElse(CellKind.TEXT);
        });
        if (Arrays.asList(kinds).contains(CellKind.NUMBER)) {
            Arrays.setAll(kinds, column -> kinds[column] == CellKind.NUMBER ? CellKind.NUMBER : CellKind.TEXT);
        }
        return kinds;
    }

    /** A row with a value or a missing one where values belong. If it is damaged, that is reported later. */
    private static boolean isData(Row row, CellKind[] kinds) {
        int[] columns = IntStream.range(0, kinds.length)
                .filter(column -> kinds[column].isValue())
                .toArray();
        // pandas leaves its index without a name.
        boolean allMissing = columns.length > 0
                && !(columns.length == 1 && columns[0] == 0 && row.isEmpty(0))
                && Arrays.stream(columns).mapToObj(row::cell).allMatch(Numbers::isMissing)
                && row.cells().stream().skip(1).anyMatch(cell -> !cell.isEmpty());
        boolean soleLetter = columns.length > 1
                && kinds[columns[0]] == CellKind.YES_NO
                && Arrays.stream(columns).anyMatch(column -> CellKind.of(row.cell(column)) == CellKind.TEXT);
        return allMissing
                || (!soleLetter
                        && Arrays.stream(columns).anyMatch(column -> CellKind.of(row.cell(column)) == kinds[column]));
    }

    /** An id may begin with # too, but then the rest of its row is whole. */
    private static boolean isComment(Row row, CellKind[] kinds) {
        return row.cell(0).startsWith("#")
                && !Numbers.isMissing(row.cell(0))
                && (kinds[0].isValue() || row.cells().size() < kinds.length || !isData(row, kinds));
    }

    private static List<Row> withoutRules(List<Row> rows, List<String> notices) {
        List<Row> kept = rows.stream()
                .filter(row -> !row.cells().stream()
                        .allMatch(cell -> cell.isEmpty() || RULE.matcher(cell).matches()))
                .toList();
        if (kept.size() < rows.size()) {
            notices.add("the rows of dashes or backticks, as Markdown has them, are left out");
        }
        return kept;
    }

    /** The header's row, or −1. A comment is one only if it has exactly a name for each column. */
    private static int headerAbove(List<Row> rows, int first, int width) {
        if (first == 0) {
            return -1;
        }
        Row above = rows.get(first - 1);
        boolean remark =
                above.cell(0).startsWith("#") && uncommented(above).cells().size() > width;
        return !remark && isHeader(above, width) ? first - 1 : -1;
    }

    /** A title has one cell; a header has about as many as the data. */
    private static boolean isHeader(Row row, int width) {
        long filled = row.cells().stream().filter(cell -> !cell.isEmpty()).count();
        return row.cells().size() >= width - 1 && (filled > 1 || width <= 2);
    }

    private static boolean holdsUnits(Row row, Row above) {
        return above.cells().stream().filter(cell -> !cell.isEmpty()).count() > 1
                && above.cells().size() == row.cells().size()
                && row.cells().stream().allMatch(UNIT.asMatchPredicate());
    }

    /** NumPy writes "# x y" for the names x and y. */
    private static Row uncommented(Row row) {
        if (!row.cell(0).startsWith("#")) {
            return row;
        }
        List<String> cells = new ArrayList<>(row.cells());
        cells.set(0, cells.get(0).substring(1).strip());
        return new Row(row.line(), cells.get(0).isEmpty() ? cells.subList(1, cells.size()) : cells);
    }

    /** R writes no name above its row names, so its header is one cell short. */
    private static List<String> names(Row header, List<Row> data, int width) {
        List<String> names = new ArrayList<>(header.cells());
        names.replaceAll(name -> name.replaceFirst("^'(.+)'$", "$1"));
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
