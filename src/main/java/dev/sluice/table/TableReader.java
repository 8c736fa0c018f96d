package dev.sluice.table;

import dev.sluice.cluster.Clusterer;
import dev.sluice.format.CellKind;
import dev.sluice.format.Formats;
import dev.sluice.format.Npy;
import dev.sluice.format.Sheet;
import dev.sluice.format.TableException;
import dev.sluice.table.TableOptions.Reading;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads a table as people save it. What it leaves out it says, and where it would have to guess it stops. */
public final class TableReader {
    private final TableOptions options;
    private final List<String> notices = new ArrayList<>();
    private final Sheet sheet;

    private TableReader(byte[] bytes, TableOptions options) {
        this.options = options;
        Sheet all = Formats.read(bytes, options.dialect(), notices);
        Sheet filled = all.withoutBlankRows();
        // Blank rows are spacing where there are many, and otherwise rows that have no values.
        sheet = all.delimiter() == Sheet.TYPED
                        || (options.has(Reading.ALLOW_MISSING)
                                && 10L * filled.data().size() >= 9L * all.data().size())
                ? all
                : filled;
    }

    /** Reads a file, or standard input for "-". */
    public static Table read(Path file, TableOptions options) {
        boolean piped = file.toString().equals("-");
        String name = piped ? "standard input" : file.toString();
        try {
            return read(piped ? System.in.readAllBytes() : Files.readAllBytes(file), options);
        } catch (IOException e) {
            String cause = e instanceof NoSuchFileException ? "there is no such file" : e.toString();
            throw new IllegalArgumentException("cannot read " + name + ": " + cause, e);
        } catch (TableException e) {
            throw new IllegalArgumentException(name + ": " + e.getMessage(), e);
        }
    }

    /** Throws {@link TableException} for a table that cannot be read. */
    public static Table read(byte[] file, TableOptions options) {
        byte[] bytes = Formats.unpack(file);
        boolean whole = options.idColumn() == null
                && options.weightColumn() == null
                && options.columns().isEmpty()
                && !options.has(Reading.KEEP_CELLS);
        Optional<Table> quick = !whole
                ? Optional.empty()
                : Npy.isOne(bytes) ? ofArray(Npy.read(bytes)) : PlainNumbers.read(bytes, options);
        return quick.orElseGet(() -> readAnyhow(bytes, options));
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

    private static Optional<Table> ofArray(double[][] points) {
        boolean clean = Arrays.stream(points)
                .allMatch(point ->
                        Arrays.stream(point).allMatch(value -> Math.abs(value) <= Clusterer.LARGEST_COORDINATE));
        return clean ? Optional.of(Table.numbered(points, Table.columnNumbers(points[0].length))) : Optional.empty();
    }

    private Table read() {
        Roles roles = new Roles(sheet, options, notices);
        checkDecimalCommas();
        Cells cells = new Cells(sheet, roles.coordinates, options);
        List<String> names = roles.coordinates.stream().flatMap(this::names).toList();
        double[][] points = new double[sheet.data().size()][];
        Arrays.setAll(points, row -> {
            double[] point = new double[names.size()];
            int at = 0;
            for (Roles.Coordinate column : roles.coordinates) {
                cells.read(sheet.data().get(row), column, point, at);
                at += column.width();
            }
            return point;
        });
        checkTotals(points);
        return new Table(
                ids(roles.id),
                points,
                names,
                notices,
                roles.weight < 0 ? new double[0] : weights(roles.weight, cells),
                options.has(Reading.KEEP_CELLS) ? sheet : null);
    }

    private Stream<String> names(Roles.Coordinate column) {
        String name =
                sheet.name(column.column()).isEmpty() ? "column " + (column.column() + 1) : sheet.name(column.column());
        return column.kind() == CellKind.LIST
                ? IntStream.rangeClosed(1, column.width()).mapToObj(item -> name + "[" + item + "]")
                : Stream.of(name);
    }

    private double[] weights(int column, Cells cells) {
        return sheet.data().stream()
                .mapToDouble(row -> {
                    double weight = cells.number(row, column);
                    if (weight < 0) {
                        throw new TableException(sheet.at(row, column) + ": a weight cannot be negative");
                    }
                    return Double.isNaN(weight) ? 0 : weight;
                })
                .toArray();
    }

    /** One column with decimal commas looks like two columns of whole numbers. */
    private void checkDecimalCommas() {
        boolean mayBeOne = sheet.delimiter() == ','
                && options.dialect().delimiter() == null
                && options.dialect().decimal() == null
                && sheet.width() == 2
                && sheet.data().stream()
                        .allMatch(row ->
                                row.cell(0).matches("-?\\d+") && row.cell(1).matches("\\d*"));
        if (!mayBeOne) {
            return;
        }
        String choice = "; --decimal , reads one column with decimal commas, and --delimiter , reads two columns";
        if (sheet.names().contains("")
                || sheet.data().stream().anyMatch(row -> row.cell(1).matches("0\\d+"))) {
            throw new TableException(
                    "the comma in row " + sheet.data().get(0).line() + " can be read in two ways" + choice);
        }
        if (sheet.names().isEmpty()) {
            notices.add("the rows are read as two whole numbers" + choice);
        }
    }

    /** A spreadsheet's row of totals would be clustered as one far point. */
    private void checkTotals(double[][] points) {
        int last = points.length - 1;
        Sheet.Row row = sheet.data().get(last);
        if (last > 1 && row.cells().stream().anyMatch(cell -> cell.matches("(?i)(grand )?(totals?|sum):?"))) {
            throw new TableException("row " + row.line() + " is labelled as a total, and is no point; remove it");
        }
        if (endsInSums(points)) {
            notices.add("row " + row.line() + " is the sum of the rows above; if it is a total, remove it");
        }
    }

    private List<String> ids(int column) {
        if (column < 0) {
            return Table.rowNumbers(sheet.data().size());
        }
        Map<String, Long> lines = new HashMap<>();
        for (Sheet.Row row : sheet.data()) {
            String id = row.cell(column);
            Long earlier = lines.put(id, row.line());
            if (!row.isBlank() && (id.isEmpty() || earlier != null)) {
                throw new TableException(sheet.at(row, column) + ": the id "
                        + (id.isEmpty() ? "is empty" : "'" + id + "' is also in row " + earlier));
            }
        }
        return sheet.cells(column).toList();
    }
}
