package dev.sluice.table;

import dev.sluice.cluster.Clusterer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads a table as people save it. What it leaves out it says, and where it would have to guess it stops. */
public final class TableReader {
    private final TableOptions options;
    private final List<String> notices = new ArrayList<>();
    private final char delimiter;
    private final Layout layout;

    private TableReader(byte[] bytes, TableOptions options) {
        this.options = options;
        Grid grid = Grid.of(Text.decode(bytes, options.encoding(), notices), options.delimiter(), options.decimal());
        delimiter = grid.delimiter();
        layout = Layout.of(grid, options.header(), notices);
    }

    /** Throws {@link TableException} for a table that cannot be read. */
    public static Table read(byte[] bytes, TableOptions options) {
        return PlainNumbers.read(bytes, options).orElseGet(() -> readAnyhow(bytes, options));
    }

    static Table readAnyhow(byte[] bytes, TableOptions options) {
        return new TableReader(bytes, options).read();
    }

    static boolean endsInSums(double[][] points) {
        int last = points.length - 1;
        return last > 1
                && IntStream.range(0, points[0].length).allMatch(column -> {
                    double sum = IntStream.range(0, last)
                            .mapToDouble(i -> points[i][column])
                            .sum();
                    return Math.abs(sum - points[last][column]) < 1e-6 * Math.abs(sum);
                });
    }

    private Table read() {
        int idColumn = options.idColumn() == null ? -1 : layout.find(options.idColumn());
        int[] columns = options.columns().isEmpty()
                ? IntStream.range(0, layout.width())
                        .filter(column -> column != idColumn && isCoordinate(column))
                        .toArray()
                : options.columns().stream().mapToInt(layout::find).toArray();
        if (columns.length == 0) {
            throw new TableException("the table has no column of numbers to cluster");
        }
        checkDecimalCommas();
        Numbers numbers = decimalMark(columns);
        double[][] points = layout.data().stream()
                .map(row -> IntStream.of(columns)
                        .mapToDouble(column -> value(row, column, numbers))
                        .toArray())
                .toArray(double[][]::new);
        checkTotals(points);
        List<String> names = IntStream.of(columns)
                .mapToObj(column -> layout.name(column).isEmpty() ? "column " + (column + 1) : layout.name(column))
                .toList();
        return new Table(ids(idColumn), points, names, notices);
    }

    private boolean isCoordinate(int column) {
        int numbers = 0;
        int texts = 0;
        boolean whole = true;
        for (Grid.Row row : layout.data()) {
            String cell = row.cell(column);
            if (Numbers.isNumber(cell)) {
                numbers++;
                whole = whole && cell.chars().allMatch(Character::isDigit);
            } else if (!Numbers.isMissing(cell)) {
                texts++;
            }
        }
        boolean unnamed =
                layout.name(column).matches("|Unnamed: 0") && !layout.names().isEmpty();
        if (numbers == 0 && texts == 0) {
            if (!layout.name(column).isEmpty()) {
                notices.add(layout.describe(column) + " has no values and is left out");
            }
            return false;
        }
        if (texts > numbers) {
            notices.add(layout.describe(column) + " is text and is left out");
            return false;
        }
        if (column == 0 && unnamed && whole && layout.width() > 1) {
            notices.add("column 1 has no name, so it is taken as a row index and left out");
            return false;
        }
        if (layout.name(column).matches("(?i)id|index|.*[_ ]id")) {
            notices.add(
                    layout.describe(column) + " is clustered as a coordinate; if it is an id, say so with --id-column");
        }
        return true;
    }

    /** One column with decimal commas looks like two columns of whole numbers. */
    private void checkDecimalCommas() {
        boolean mayBeOne = delimiter == ','
                && options.delimiter() == null
                && options.decimal() == null
                && layout.width() == 2
                && layout.data().stream()
                        .allMatch(row ->
                                row.cell(0).matches("-?\\d+") && row.cell(1).matches("\\d*"));
        if (!mayBeOne) {
            return;
        }
        String choice = "; --decimal , reads one column with decimal commas, and --delimiter , reads two columns";
        if (layout.names().contains("")
                || layout.data().stream().anyMatch(row -> row.cell(1).matches("0\\d+"))) {
            throw new TableException(
                    "the comma in row " + layout.data().get(0).line() + " can be read in two ways" + choice);
        }
        if (layout.names().isEmpty()) {
            notices.add("the rows are read as two whole numbers" + choice);
        }
    }

    /** A spreadsheet's row of totals would be clustered as one far point. */
    private void checkTotals(double[][] points) {
        int last = points.length - 1;
        Grid.Row row = layout.data().get(last);
        if (last > 1 && row.cells().stream().anyMatch(cell -> cell.matches("(?i)(grand )?(totals?|sum):?"))) {
            throw new TableException("row " + row.line() + " is labelled as a total, and is no point; remove it");
        }
        if (endsInSums(points)) {
            notices.add("row " + row.line() + " is the sum of the rows above; if it is a total, remove it");
        }
    }

    /** The first cell that only one mark can read decides. */
    private Numbers decimalMark(int[] columns) {
        if (options.decimal() != null) {
            return options.decimal() == ',' ? Numbers.COMMA : Numbers.POINT;
        }
        @Nullable String doubt = null;
        for (Grid.Row row : layout.data()) {
            for (int column : columns) {
                String cell = row.cell(column);
                boolean point = Numbers.POINT.accepts(cell);
                if (point != Numbers.COMMA.accepts(cell)) {
                    return point ? Numbers.POINT : Numbers.COMMA;
                }
                // 1.234 is in doubt only where semicolons hint at decimal commas.
                if (point && doubt == null && (cell.contains(",") || (cell.contains(".") && delimiter == ';'))) {
                    doubt = at(row, column) + ": the mark in '" + cell + "' may be a decimal mark or group thousands";
                }
            }
        }
        if (doubt != null) {
            throw new TableException(doubt + "; name the decimal mark with --decimal");
        }
        return Numbers.POINT;
    }

    private double value(Grid.Row row, int column, Numbers numbers) {
        String cell = row.cell(column);
        if (!numbers.accepts(cell)) {
            String problem = cell.isEmpty()
                    ? "the cell is empty"
                    : "'" + cell
                            + (Numbers.isNumber(cell)
                                    ? "' has another decimal mark than the rest"
                                    : "' is not a number");
            throw new TableException(
                    at(row, column) + ": " + problem + "; correct it, remove the row, or choose others with --columns");
        }
        double value = numbers.parse(cell);
        if (Math.abs(value) > Clusterer.LARGEST_COORDINATE) {
            throw new TableException(at(row, column) + ": '" + cell + "' is beyond ±1e100");
        }
        return value;
    }

    private List<String> ids(int column) {
        if (column < 0) {
            return IntStream.range(0, layout.data().size())
                    .mapToObj(String::valueOf)
                    .toList();
        }
        Map<String, Long> lines = new HashMap<>();
        for (Grid.Row row : layout.data()) {
            String id = row.cell(column);
            Long earlier = lines.put(id, row.line());
            if (id.isEmpty() || earlier != null) {
                throw new TableException(at(row, column) + ": the id "
                        + (id.isEmpty() ? "is empty" : "'" + id + "' is also in row " + earlier));
            }
        }
        return layout.data().stream().map(row -> row.cell(column)).toList();
    }

    private String at(Grid.Row row, int column) {
        return "row " + row.line() + ", " + layout.describe(column);
    }
}
