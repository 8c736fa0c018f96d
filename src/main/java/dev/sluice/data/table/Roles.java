package dev.sluice.data.table;

import dev.sluice.data.formats.CellKind;
import dev.sluice.data.formats.Numbers;
import dev.sluice.data.formats.Sheet;
import dev.sluice.data.formats.TableException;
import dev.sluice.data.table.TableOptions.Reading;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Which of a sheet's columns are coordinates, which is the id, and which are left out. */
final class Roles {
    private static final Pattern ID_NAME = Pattern.compile(
            "(?i:_?id|index|idx|key|uuid|guid|row|#|no\\.?|nr\\.?|Unnamed: 0|id[_ .-].*|.*[_ .-](id|key|uuid))|.*[a-z](Id|ID)");
    /** These are ids only if no value repeats. */
    private static final Pattern SERIAL_NAME = Pattern.compile(
            "(?i)(.*[_ .-])?(number|num|no\\.?|nr\\.?|code|serial|sku)|(customer|user|order|record|sample|item|product|patient|row|case)_?(id|no|nr|num|number)");
    /** Fewer whole numbers than this can follow each other by chance. */
    private static final int LEAST_COUNTED = 8;
    /** A list this long is an embedding, and the few numbers beside it are notes on it. */
    private static final int EMBEDDING = 8;

    /** The column of ids, or −1. */
    int id = -1;

    final int weight;
    /** The column that describes the rows, or −1. */
    int text = -1;

    final List<Coordinate> coordinates = new ArrayList<>();

    private final Sheet sheet;
    private final TableOptions options;
    private final List<String> notices;

    /** A column, by what its cells mostly hold and by how it is read. */
    record Coordinate(int column, CellKind kind, Measure measure) {
        int width() {
            return measure.width();
        }
    }

    Roles(Sheet sheet, TableOptions options, List<String> notices) {
        this.sheet = sheet;
        this.options = options;
        this.notices = notices;
        weight = options.weightColumn() == null ? sheet.declared().weight() : sheet.find(options.weightColumn());
        id = options.idColumn() == null ? -1 : sheet.find(options.idColumn());
        text = options.textColumn() == null ? -1 : sheet.find(options.textColumn());
        int index = sheet.declared().index();
        if (id < 0 && index >= 0 && isUnique(index)) {
            id = index;
        }
        if (text < 0 && options.has(Reading.ALL_VALUES)) {
            int[] free = IntStream.range(0, sheet.width())
                    .filter(column -> Texts.isFree(sheet, column))
                    .toArray();
            if (free.length == 1 && options.columns().stream().noneMatch(name -> sheet.find(name) == free[0])) {
                text = free[0];
                notices.add(sheet.describe(text)
                        + " is taken as the text that describes each row; --text-column names another");
            }
        }
        if (options.columns().isEmpty()) {
            choose();
        } else {
            options.columns().stream().map(sheet::find).forEach(column -> coordinates.add(describe(column, true)));
            IntStream.range(0, sheet.width())
                    .filter(column -> options.has(Reading.FIND_IDS)
                            && id < 0
                            && column != weight
                            && coordinates.stream().noneMatch(chosen -> chosen.column == column))
                    .forEach(column -> namesRows(describe(column, false), false));
        }
        if (coordinates.isEmpty()) {
            throw new TableException("the table has no column of numbers to cluster");
        }
    }

    private void choose() {
        // Numbers in quotes count only where there are no others.
        boolean quotesNumbers = IntStream.range(0, sheet.width())
                .allMatch(column -> sheet.declared().texts().contains(column) || column == id || column == weight);

        List<Coordinate> all = IntStream.range(0, sheet.width())
                .filter(column -> column != id
                        && column != weight
                        && column != sheet.declared().index()
                        && (column != text || column == 0))
                .mapToObj(column -> describe(column, quotesNumbers))
                .toList();
        long values = all.stream().filter(column -> column.kind.isValue()).count();
        List<Coordinate> usable = new ArrayList<>();
        for (Coordinate column : all) {
            if (!namesRows(column, values > 1) && column.column != text && hasValues(column)) {
                usable.add(column);
            }
        }
        boolean literal = !options.has(Reading.ALL_VALUES)
                && sheet.delimiter() != Sheet.TYPED
                && usable.stream().anyMatch(column -> column.kind == CellKind.NUMBER);
        boolean embedded = !literal
                && usable.stream()
                        .anyMatch(column -> column.width()
                                >= Math.max(
                                        EMBEDDING,
                                        2
                                                * usable.stream()
                                                        .filter(other -> other.kind.isValue())
                                                        .count()));
        for (Coordinate column : usable) {
            if ((literal && column.kind != CellKind.NUMBER) || (embedded && column.kind != CellKind.LIST)) {
                notices.add(sheet.describe(column.column) + (literal ? " is text and" : " stands beside a vector, and")
                        + " is left out; --columns can name it");
            } else {
                coordinates.add(column);
            }
        }
        tell(CellKind.YES_NO, "yes and no are read as 1 and 0");
        tell(CellKind.AMOUNT, "money and percent are read without their signs");
    }

    private void tell(CellKind kind, String how) {
        List<Integer> columns = coordinates.stream()
                .filter(column -> column.kind == kind)
                .map(Coordinate::column)
                .toList();
        if (!columns.isEmpty()) {
            notices.add(how + " in " + sheet.describe(columns.get(0))
                    + (columns.size() > 1 ? " and " + (columns.size() - 1) + " more" : "")
                    + "; --columns chooses others");
        }
    }

    /** A column that is asked for by name is read as numbers even if it is declared as text. */
    private Coordinate describe(int column, boolean asked) {
        int[] counts = CellKind.countKinds(sheet.data().stream().map(row -> row.kind(column)));
        int present = sheet.data().size() - CellKind.MISSING.in(counts);
        CellKind kind = CellKind.TEXT;
        if (present == 0) {
            kind = CellKind.MISSING;
        } else if (sheet.declared().texts().contains(column) && !asked && CellKind.NUMBER.in(counts) > 0) {
            kind = CellKind.TEXT;
        } else if (CellKind.AMOUNT.in(counts) > 0
                && 2 * (CellKind.AMOUNT.in(counts) + CellKind.NUMBER.in(counts)) >= present) {
            kind = 2 * CellKind.NUMBER.in(counts) >= present ? CellKind.NUMBER : CellKind.AMOUNT;
        } else if (2 * CellKind.NUMBER.in(counts) >= present) {
            kind = CellKind.NUMBER;
        } else if (CellKind.YES_NO.in(counts) > 0
                && CellKind.YES_NO.in(counts) + CellKind.NUMBER.in(counts) == present) {
            kind = CellKind.YES_NO;
        } else if (2 * CellKind.LIST.in(counts) > present) {
            return list(column);
        }
        return new Coordinate(
                column,
                kind,
                kind == CellKind.TEXT && options.has(Reading.ALL_VALUES)
                        ? Texts.measure(sheet, column, name(column))
                        : Measure.of(
                                name(column), kind == CellKind.YES_NO ? Measure.Kind.YES_NO : Measure.Kind.NUMBER));
    }

    private String name(int column) {
        return sheet.name(column).isEmpty() ? "column " + (column + 1) : sheet.name(column);
    }

    /** Lists of many lengths, such as tags, are no vectors. */
    private Coordinate list(int column) {
        List<Integer> lengths = sheet.data().stream()
                .filter(row -> row.kind(column) == CellKind.LIST)
                .limit(25)
                .map(row -> Cells.list(sheet, row, column).length)
                .sorted()
                .toList();
        int usual = lengths.get(lengths.size() / 2);
        return 4 * Collections.frequency(lengths, usual) >= 3 * lengths.size()
                ? new Coordinate(
                        column, CellKind.LIST, new Measure(name(column), Measure.Kind.VECTOR, usual, List.of()))
                : new Coordinate(column, CellKind.TEXT, Measure.of(name(column), Measure.Kind.NUMBER));
    }

    private boolean hasValues(Coordinate column) {
        String name = sheet.describe(column.column);
        if (column.kind == CellKind.TEXT && column.measure.kind() != Measure.Kind.NUMBER) {
            return true;
        }
        if (column.kind == CellKind.TEXT) {
            notices.add(name + " is text and is left out");
        } else if (column.kind == CellKind.MISSING && !sheet.name(column.column).isEmpty()) {
            notices.add(name + " has no values and is left out");
        } else if (column.kind.isValue()
                && options.has(Reading.ALLOW_MISSING)
                && 2
                                * sheet.data().stream()
                                        .filter(row -> row.vector(column.column) == null
                                                && Numbers.isMissing(row.cell(column.column)))
                                        .count()
                        > sheet.data().size()) {
            notices.add(name + " is mostly empty and is left out; --columns can name it");
            return false;
        }
        return column.kind.isValue();
    }

    /** Whether the column is kept out of the coordinates as an id. One of numbers is so only if there are others. */
    private boolean namesRows(Coordinate column, boolean spare) {
        String name = sheet.name(column.column);
        String where = sheet.describe(column.column);
        boolean whole = column.kind == CellKind.NUMBER
                && filled(column.column)
                        .allMatch(cell -> cell.chars()
                                        .skip(cell.length() > 1 && "+-".indexOf(cell.charAt(0)) >= 0 ? 1 : 0)
                                        .allMatch(Character::isDigit)
                                || Numbers.isMissing(cell));
        if (column.column == 0
                && whole
                && !sheet.names().isEmpty()
                && name.matches("|Unnamed: 0")
                && sheet.width() > 1) {
            notices.add("column 1 has no name, so it is taken as a row index and left out");
            return true;
        }
        boolean named = ID_NAME.matcher(name).matches();
        boolean text = column.kind == CellKind.TEXT;
        boolean serial = (whole || text)
                && (named
                        || SERIAL_NAME.matcher(name).matches()
                        || (text
                                ? column.measure.kind() != Measure.Kind.TIME
                                        && (column.column == 0 || (id < 0 && Texts.isCodes(sheet, column.column)))
                                : countsRows(column.column)))
                && isUnique(column.column);
        if (!options.has(Reading.FIND_IDS)) {
            if (column.kind == CellKind.NUMBER && (named || serial)) {
                notices.add(where + " is clustered as a coordinate; if it is an id, say so with --id-column");
            }
            return false;
        }
        if (serial && id < 0 && (text || spare || !options.columns().isEmpty())) {
            id = column.column;
            notices.add(where + " is taken as the id; --no-id-column undoes that");
            return true;
        }
        if (whole && spare && (named || serial)) {
            notices.add(where + " holds ids and is left out; --no-id-column undoes that");
            return true;
        }
        return false;
    }

    private boolean isUnique(int column) {
        Set<String> seen = new HashSet<>(Set.of(""));
        return filled(column).allMatch(seen::add);
    }

    /** Whether the numbers are a run with none left out, in any order, or rise in the first column with a few left out. */
    private boolean countsRows(int column) {
        double[] values = filled(column)
                .filter(Numbers.POINT::accepts)
                .mapToDouble(Numbers.POINT::parse)
                .toArray();
        if (values.length < LEAST_COUNTED || sheet.name(column).matches("(?i)[xyz]")) {
            return false;
        }
        DoubleSummaryStatistics range = Arrays.stream(values).summaryStatistics();
        boolean rising = column == 0
                && values.length >= 4 * LEAST_COUNTED
                && IntStream.range(1, values.length).allMatch(row -> values[row] > values[row - 1]);
        return range.getMax() - range.getMin() < (rising ? 2 : 1) * values.length;
    }

    private Stream<String> filled(int column) {
        return sheet.data().stream().filter(row -> !row.isBlank()).map(row -> row.cell(column));
    }
}
