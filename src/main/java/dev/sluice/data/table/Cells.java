package dev.sluice.data.table;

import dev.sluice.cluster.Clusterer;
import dev.sluice.core.graph.Matrix;
import dev.sluice.data.formats.Amount;
import dev.sluice.data.formats.CellKind;
import dev.sluice.data.formats.Moment;
import dev.sluice.data.formats.NumberList;
import dev.sluice.data.formats.Numbers;
import dev.sluice.data.formats.Sheet;
import dev.sluice.data.formats.TableException;
import dev.sluice.data.table.TableOptions.Reading;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns a sheet's cells into numbers, with one decimal mark for all. */
final class Cells {
    private static final int LONGEST_PLACEHOLDER = 300;
    private static final String GO_ON = "--missing drop or --missing nearest goes on without it";

    private final Sheet sheet;
    private final boolean mayBeMissing;
    private final Numbers numbers;

    Cells(Sheet sheet, List<Roles.Coordinate> columns, TableOptions options) {
        this.sheet = sheet;
        mayBeMissing = options.has(Reading.ALLOW_MISSING);
        Character given = sheet.delimiter() == Sheet.TYPED
                ? Character.valueOf('.')
                : options.dialect().decimal();
        numbers = given == null ? decimalMark(columns) : given == ',' ? Numbers.COMMA : Numbers.POINT;
        columns.stream()
                .filter(column -> column.kind() == CellKind.AMOUNT)
                .forEach(column -> checkOneUnit(column.column()));
    }

    static double[] list(Sheet sheet, Sheet.Row row, int column) {
        Object vector = row.vector(column);
        if (vector != null) {
            return vector instanceof float[] floats ? Matrix.widened(floats) : (double[]) vector;
        }
        try {
            return NumberList.parse(row.cell(column));
        } catch (TableException e) {
            throw TableException.inCell(sheet, row, column, e.problem());
        }
    }

    /** A float[] or a double[]. A row that is just one clean vector of floats is that very array. */
    Object compact(Sheet.Row row, List<Roles.Coordinate> columns) {
        return columns.size() == 1
                        && row.vector(columns.get(0).column()) instanceof float[] floats
                        && floats.length == columns.get(0).width()
                        && Double.isFinite(Matrix.of(new float[][] {floats}).largest(0))
                ? floats
                : point(row, columns);
    }

    double[] point(Sheet.Row row, List<Roles.Coordinate> columns) {
        double[] point =
                new double[columns.stream().mapToInt(Roles.Coordinate::width).sum()];
        int at = 0;
        for (Roles.Coordinate column : columns) {
            read(row, column, point, at);
            at += column.width();
        }
        return point;
    }

    private double single(Sheet.Row row, Roles.Coordinate column) {
        String cell = row.cell(column.column());
        Measure measure = column.measure();
        if (measure.kind() == Measure.Kind.CATEGORY) {
            int level = measure.levels().indexOf(cell);
            return level < 0 ? Double.NaN : level;
        }
        if (measure.kind() == Measure.Kind.TIME && !Numbers.isMissing(cell) && !Numbers.isNumber(cell)) {
            return Moment.seconds(cell)
                    .orElseThrow(() -> refusal(row, column.column(), "'" + cell + "' is not a date"));
        }
        return measure.kind() == Measure.Kind.YES_NO && CellKind.of(cell) == CellKind.YES_NO
                ? (CellKind.isYes(cell) ? 1 : 0)
                : number(row, column.column());
    }

    /** Writes the cell's coordinates into the point, from the given one on. */
    private void read(Sheet.Row row, Roles.Coordinate column, double[] point, int at) {
        if (column.measure().kind() != Measure.Kind.VECTOR) {
            point[at] = single(row, column);
            return;
        }
        if (isPlaceholder(row, column)) {
            if (!mayBeMissing) {
                throw refusal(row, column.column(), "there is no vector").advising(GO_ON);
            }
            Arrays.fill(point, at, at + column.width(), Double.NaN);
            return;
        }
        double[] values = list(sheet, row, column.column());
        if (values.length != column.width()) {
            throw refusal(
                    row,
                    column.column(),
                    "the list has " + values.length + " numbers, but most have " + column.width());
        }
        for (double value : values) {
            if (Double.isNaN(value) ? !mayBeMissing : Math.abs(value) > Clusterer.LARGEST_COORDINATE) {
                throw refusal(row, column.column(), "the list holds " + value);
            }
        }
        System.arraycopy(values, 0, point, at, values.length);
    }

    /** Whether the cell stands for no vector. Beside long ones, that is any word or message, and a list of one number. */
    private static boolean isPlaceholder(Sheet.Row row, Roles.Coordinate column) {
        if (row.vector(column.column()) != null) {
            return false;
        }
        String cell = row.cell(column.column());
        return Numbers.isMissing(cell)
                || (column.width() >= Roles.EMBEDDING
                        && cell.length() < LONGEST_PLACEHOLDER
                        && (CellKind.of(cell) == CellKind.LIST
                                ? NumberList.parse(cell).length == 1
                                : !NumberList.resemblesOne(cell)));
    }

    double number(Sheet.Row row, int column) {
        String cell = row.cell(column);
        String number = numbers.accepts(cell) ? cell : bare(cell);
        if (!numbers.accepts(number)) {
            boolean missing = Numbers.isMissing(cell);
            if (missing && mayBeMissing) {
                return Double.NaN;
            }
            String problem = cell.isEmpty()
                    ? "the cell is empty"
                    : "'" + cell
                            + (Numbers.isNumber(number)
                                    ? "' has another decimal mark than the rest"
                                    : "' is not a number");
            throw refusal(row, column, problem)
                    .advising(missing ? GO_ON : "correct it, remove the row, or choose others with --columns");
        }
        double value = numbers.parse(number);
        if (Math.abs(value) > Clusterer.LARGEST_COORDINATE) {
            throw refusal(row, column, "'" + cell + "' is beyond ±1e100");
        }
        return value;
    }

    private static String bare(String cell) {
        return Amount.of(cell).map(Amount::number).orElse(cell);
    }

    /** The first cell that only one mark can read decides. */
    private Numbers decimalMark(List<Roles.Coordinate> columns) {
        @Nullable TableException doubt = null;
        for (Sheet.Row row : sheet.data()) {
            for (Roles.Coordinate column : columns) {
                String whole = column.kind() == CellKind.TEXT ? "" : row.cell(column.column());
                String cell = column.kind() == CellKind.AMOUNT ? bare(whole) : whole;
                boolean point = Numbers.POINT.accepts(cell);
                if (point != Numbers.COMMA.accepts(cell)) {
                    return point ? Numbers.POINT : Numbers.COMMA;
                }
                // 1.234 is in doubt only where semicolons hint at decimal commas, and $1,234 is not.
                if (point
                        && doubt == null
                        && !whole.matches("[-(]?[$£¥₹].*")
                        && (cell.contains(",") || (cell.contains(".") && sheet.delimiter() == ';'))) {
                    doubt = refusal(
                            row,
                            column.column(),
                            "the mark in '" + whole + "' may be a decimal mark or group thousands");
                }
            }
        }
        if (doubt != null) {
            throw doubt.advising("name the decimal mark with --decimal");
        }
        return Numbers.POINT;
    }

    private void checkOneUnit(int column) {
        List<String> units = sheet.cells(column)
                .flatMap(cell -> Amount.of(cell).stream())
                .map(Amount::unit)
                .filter(unit -> !unit.isEmpty())
                .distinct()
                .limit(2)
                .toList();
        if (units.size() > 1) {
            throw new TableException(sheet.describe(column) + " mixes " + String.join(" and ", units))
                    .advising("convert it to one unit, or choose others with --columns");
        }
    }

    private TableException refusal(Sheet.Row row, int column, String problem) {
        return TableException.inCell(sheet, row, column, problem);
    }
}
