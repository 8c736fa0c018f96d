package dev.sluice.data.table;

import dev.sluice.cluster.Clusterer;
import dev.sluice.core.graph.Matrix;
import dev.sluice.data.embed.Embedder;
import dev.sluice.data.formats.CellKind;
import dev.sluice.data.formats.Dialect;
import dev.sluice.data.formats.Npy;
import dev.sluice.data.formats.Records;
import dev.sluice.data.formats.Sheet;
import dev.sluice.data.formats.SizeLimit;
import dev.sluice.data.formats.TableException;
import dev.sluice.data.table.TableOptions.Reading;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Reads a table as people save it. What it leaves out it says, and where it would have to guess it stops. */
public final class TableReader {
    /** So many rows do not add up to the last by chance. */
    private static final int LEAST_SUMMED = 8;

    /** A larger file that gives one row was misread. One large point may be sent or assigned, but has no groups to find. */
    private static final int LONGEST_ONLY_ROW = 1 << 18;

    private static final TableOptions LENIENT =
            new TableOptions(null, null, List.of(), Dialect.DETECT, Set.of(Reading.ALLOW_MISSING));

    private final TableOptions options;
    private final List<String> notices = new ArrayList<>();
    private final Sheet sheet;

    private TableReader(Function<List<String>, Sheet> source, TableOptions options) {
        this.options = options;
        Sheet all = source.apply(notices);
        Sheet filled = all.withoutBlankRows();
        // Blank rows are spacing where there are many, and otherwise rows that have no values.
        sheet = all.delimiter() == Sheet.TYPED
                        || all.delimiter() == Sheet.LINES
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
            if (piped || !(Files.isRegularFile(file) || Files.isDirectory(file))) {
                try (InputStream in = piped ? System.in : Files.newInputStream(file)) {
                    return read(SizeLimit.readAll(in), name, options);
                }
            }
            Optional<Sheet> parquet = Formats.readParquet(file);
            if (parquet.isPresent()) {
                return read(parquet.get(), options);
            }
            if (isWhole(options) && Npy.isOne(Formats.head(file))) {
                try (InputStream in = new BufferedInputStream(Files.newInputStream(file), 1 << 20)) {
                    Optional<Table> array = ofArray(Npy.read(in, Files.size(file)));
                    if (array.isPresent()) {
                        return array.get();
                    }
                }
            }
            SizeLimit.check((double) Files.size(file));
            return read(Files.readAllBytes(file), name, options);
        } catch (IOException e) {
            String cause = e instanceof NoSuchFileException ? "there is no such file" : e.toString();
            throw new IllegalArgumentException("cannot read " + name + ": " + cause, e);
        } catch (TableException e) {
            throw new IllegalArgumentException(name + ": " + e.getMessage(), e);
        }
    }

    /** Throws {@link TableException} for a table that cannot be read. */
    public static Table read(byte[] file, TableOptions options) {
        return read(file, "", options);
    }

    private static Table read(byte[] file, String name, TableOptions options) {
        byte[] bytes = Formats.unpack(file);
        Optional<Table> quick = !isWhole(options)
                ? Optional.empty()
                : Npy.isOne(bytes) ? ofArray(Npy.read(bytes)) : PlainNumbers.read(bytes, options);
        Table table = quick.orElseGet(() -> readAnyhow(bytes, name, options));
        if (quick.isEmpty()
                && table.ids().size() == 1
                && bytes.length > (options.has(Reading.ALL_VALUES) ? LONGEST_ONLY_ROW / 16 : LONGEST_ONLY_ROW)) {
            throw new TableException("only one row was found in " + bytes.length + " bytes")
                    .advising("save the rows as CSV, or as JSON Lines with one record a line");
        }
        return table;
    }

    /** From records that have been read already. */
    public static Table read(Sheet sheet, TableOptions options) {
        return new TableReader(notices -> sheet, options).read();
    }

    /** One field of a decoded record, as an earlier table's column was read. The matrix has one row. */
    public static Matrix field(Object record, Measure measure, boolean mayBeMissing) {
        Sheet sheet = Records.field(record, measure.name());
        List<Roles.Coordinate> column = List.of(new Roles.Coordinate(0, CellKind.NUMBER, measure));
        Cells cells = new Cells(sheet, column, mayBeMissing ? LENIENT : TableOptions.DETECT);
        return Matrix.ofArrays(new Object[] {cells.compact(sheet.data().get(0), column)});
    }

    static Table readAnyhow(byte[] bytes, String name, TableOptions options) {
        return new TableReader(notices -> Formats.read(bytes, name, options.dialect(), notices), options).read();
    }

    private static boolean isWhole(TableOptions options) {
        return options.idColumn() == null
                && options.weightColumn() == null
                && options.textColumn() == null
                && options.columns().isEmpty()
                && (options.embed() == null || options.embed().isEmpty())
                && options.dialect().sheet() == null
                && !options.has(Reading.KEEP_CELLS);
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

    private static Optional<Table> ofArray(Matrix points) {
        boolean clean =
                IntStream.range(0, points.count()).allMatch(row -> points.largest(row) <= Clusterer.LARGEST_COORDINATE);
        return clean ? Optional.of(Table.numbered(points, Table.columnNumbers(points.dimension()))) : Optional.empty();
    }

    private Table read() {
        Roles roles = new Roles(sheet, options, notices);
        checkDecimalCommas();
        Cells cells = new Cells(sheet, roles.coordinates, options);
        Object[] points = sheet.data().stream()
                .map(row -> cells.compact(row, roles.coordinates))
                .toArray();
        Table.Embedded embedded = roles.embedded.isEmpty() ? null : embedded(roles.embedded);
        if (embedded == null && !options.has(Reading.RECORDS)) {
            checkTotals(points);
        }
        return new Table(
                ids(roles.id),
                Matrix.ofArrays(points),
                roles.coordinates.stream().map(Roles.Coordinate::measure).toList(),
                notices,
                roles.weight < 0 ? new double[0] : weights(roles.weight, cells),
                roles.text >= 0 ? sheet.cells(roles.text).toList() : embedded == null ? List.of() : embedded.texts(),
                options.has(Reading.KEEP_CELLS) ? sheet : null,
                embedded);
    }

    private Table.Embedded embedded(List<Integer> columns) {
        return new Table.Embedded(
                columns.stream().map(sheet::name).toList(),
                sheet.data().stream()
                        .map(row -> Embedder.joined(columns.stream()
                                .map(row::cell)
                                .filter(cell -> !Texts.isAbsent(cell))
                                .toList()))
                        .toList(),
                null);
    }

    private double[] weights(int column, Cells cells) {
        return sheet.data().stream()
                .mapToDouble(row -> {
                    double weight = cells.number(row, column);
                    if (weight < 0) {
                        throw TableException.inCell(sheet, row, column, "a weight cannot be negative");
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

    /** A spreadsheet's row of totals would be clustered as one far point. Where values may be missing it is left without any. */
    private void checkTotals(Object[] points) {
        int last = points.length - 1;
        Sheet.Row row = sheet.data().get(last);
        if (last <= 1 || !(points[last] instanceof double[] point)) {
            return;
        }
        boolean labelled = row.cells().stream().anyMatch(cell -> cell.matches("(?i)(grand )?(totals?|sum):?"));
        boolean sums = !labelled && endsInSums(Matrix.ofArrays(points).doubles());
        if ((labelled || (sums && last >= LEAST_SUMMED))
                && options.has(Reading.ALL_VALUES)
                && options.has(Reading.ALLOW_MISSING)) {
            notices.add("row " + row.line() + " holds totals, and its values are not read; --missing stop undoes that");
            Arrays.fill(point, Double.NaN);
        } else if (labelled) {
            throw TableException.inRow(row, "is labelled as a total, and is no point")
                    .advising("remove it");
        } else if (sums) {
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
                throw TableException.inCell(
                        sheet,
                        row,
                        column,
                        "the id " + (id.isEmpty() ? "is empty" : "'" + id + "' is also in row " + earlier));
            }
        }
        return sheet.cells(column).toList();
    }
}
