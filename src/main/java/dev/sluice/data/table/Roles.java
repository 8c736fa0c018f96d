package dev.sluice.data.table;

import dev.sluice.data.formats.CellKind;
import dev.sluice.data.formats.Moment;
import dev.sluice.data.formats.Numbers;
import dev.sluice.data.formats.Records;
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
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Which of a sheet's columns are coordinates, which is the id, and which are left out. */
final class Roles {
    private static final Pattern ID_NAME = Pattern.compile(
            "(?i:_?ids?|index|idx|key|uuid|guid|row|#|no\\.?|nr\\.?|Unnamed: 0|id[_ .-].*|.*[_ .-](id|key|uuid))|.*[a-z](Id|ID)");
    /** These are ids only if no value repeats. */
    private static final Pattern SERIAL_NAME = Pattern.compile(
            "(?i)(.*[_ .-])?(number|num|no\\.?|nr\\.?|code|serial|sku)|(customer|user|order|record|sample|item|product|patient|row|case)_?(id|no|nr|num|number)");
    /** Fewer whole numbers than this can follow each other by chance. */
    private static final int LEAST_COUNTED = 8;
    /** A list this long is an embedding, and the few numbers beside it are notes on it. */
    static final int EMBEDDING = 8;

    /** The column of ids, or −1. */
    int id = -1;

    final int weight;
    /** The column that describes the rows, or −1. */
    int text = -1;

    final List<Coordinate> coordinates = new ArrayList<>();

    /** The texts that are clustered by their meaning. With any, there are no coordinates. */
    final List<Integer> embedded = new ArrayList<>();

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
        List<String> asked = options.embed();
        if (asked != null) {
            embedded.addAll(
                    asked.isEmpty()
                            ? textsAlone()
                            : asked.stream().map(sheet::find).toList());
        }
        if (embedded.isEmpty()) {
            chooseCoordinates();
        } else if (options.columns().isEmpty()) {
            findIdBeside(embedded);
        } else {
            throw new IllegalArgumentException("give --embed or --columns, not both");
        }
    }

    private void chooseCoordinates() {
        List<Integer> free =
                columns().filter(column -> Texts.isFree(sheet, column)).toList();
        List<Integer> named = options.columns().stream().map(sheet::find).toList();
        if (text < 0 && options.has(Reading.ALL_VALUES) && free.size() == 1 && !named.contains(free.get(0))) {
            text = free.get(0);
            notices.add(sheet.describe(text)
                    + " is taken as the text that describes each row; --text-column names another");
        }
        if (named.isEmpty()) {
            choose();
        } else {
            named.forEach(column -> coordinates.add(describe(column, true)));
            findIdBeside(named);
        }
        if (coordinates.isEmpty()) {
            TableException none = new TableException("the table has no column of numbers to cluster");
            throw options.embed() == null ? none : none.advising("--embed NAME clusters by the meaning of a text");
        }
        if (options.embed() != null
                && named.isEmpty()
                && !free.isEmpty()
                && coordinates.stream().noneMatch(column -> column.width() >= EMBEDDING)) {
            notices.add("to cluster by what the texts mean instead, give --embed "
                    + free.stream()
                            .map(column -> sheet.name(column).isEmpty() ? "" + (column + 1) : sheet.name(column))
                            .collect(Collectors.joining(",")));
        }
    }

    private void findIdBeside(List<Integer> chosen) {
        columns()
                .filter(column -> options.has(Reading.FIND_IDS) && id < 0 && !chosen.contains(column))
                .forEach(column -> namesRows(describe(column, false), false));
    }

    /** The texts, if there is nothing else to cluster. Ids and times are nothing, nor is a single category beside sentences. */
    private List<Integer> textsAlone() {
        if (sheet.delimiter() == Sheet.LINES) {
            notices.add("each line is embedded as a text; --delimiter reads a table instead");
            return List.of(0);
        }
        List<Integer> texts = options.columns().isEmpty() ? bestTexts() : List.of();
        if (texts.isEmpty()) {
            return texts;
        }
        long mostCategories = Texts.areSentences(sheet, texts.get(0)) ? 1 : 0;
        List<Coordinate> others = columns()
                .filter(column -> !texts.contains(column))
                .map(column -> describe(column, false))
                .filter(column -> !isMostlyEmpty(column) && !isLikeId(column))
                .toList();
        if (others.stream().anyMatch(column -> column.kind.isValue() && !isTime(column.column))
                || others.stream()
                                .filter(column -> column.measure.kind() == Measure.Kind.CATEGORY)
                                .count()
                        > mostCategories) {
            return List.of();
        }
        notices.add("there is nothing but text to cluster, so "
                + texts.stream().map(sheet::describe).collect(Collectors.joining(" with "))
                + " is embedded; --embed names others");
        return texts;
    }

    /** The column that the user calls a text, or all of free text, or the only one of repeated sentences, or else of words. */
    private List<Integer> bestTexts() {
        if (text >= 0) {
            return List.of(text);
        }
        List<Integer> free =
                columns().filter(column -> Texts.isFree(sheet, column)).toList();
        return !free.isEmpty()
                ? free
                : Stream.<Predicate<Integer>>of(
                                column -> Texts.areSentences(sheet, column), column -> Texts.areWords(sheet, column))
                        .map(kind -> columns().filter(kind).toList())
                        .filter(found -> found.size() == 1)
                        .findFirst()
                        .orElse(List.of());
    }

    private boolean isTime(int column) {
        return Moment.areCounted(sheet.name(column), () -> numbers(column));
    }

    private DoubleStream numbers(int column) {
        return filled(column).filter(Numbers.POINT::accepts).mapToDouble(Numbers.POINT::parse);
    }

    /** Those that have no role yet. */
    private Stream<Integer> columns() {
        return IntStream.range(0, sheet.width())
                .filter(column -> column != id
                        && column != weight
                        && column != sheet.declared().index())
                .boxed();
    }

    private void choose() {
        // Numbers in quotes count only where there are no others.
        boolean quotesNumbers = IntStream.range(0, sheet.width())
                .allMatch(column -> sheet.declared().texts().contains(column) || column == id || column == weight);

        List<Coordinate> all = columns()
                .filter(column -> column != text || column == 0)
                .map(column -> describe(column, quotesNumbers))
                .toList();
        if (all.stream().noneMatch(column -> column.width() > Records.SHORT_LIST)) {
            all.stream().filter(column -> column.kind == CellKind.TEXT).forEach(this::refuseIfVector);
        }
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
        } else if (10 * CellKind.LIST.in(counts) >= present) {
            Coordinate list = list(column);
            // Embeddings may have failed for most rows.
            if (2 * CellKind.LIST.in(counts) > present
                    || (list.width() > Records.SHORT_LIST && !Texts.isFree(sheet, column))) {
                return list;
            }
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

    /** What stands beside a vector, such as a count of tokens, must not be clustered in its place. */
    private void refuseIfVector(Coordinate column) {
        if (Texts.areUnreadVectors(sheet, column.column)) {
            throw new TableException(
                            sheet.describe(column.column)
                                    + " looks like vectors, but they are cut short, of different lengths, or in a form that is not known")
                    .advising("save each as a full list of numbers, or choose others with --columns");
        }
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
        } else if (column.kind.isValue() && options.has(Reading.ALLOW_MISSING) && isMostlyEmpty(column)) {
            notices.add(name + " is mostly empty and is left out; --columns can name it");
            return false;
        }
        return column.kind.isValue();
    }

    /** An embedding never is: the rows that have one are what there is to cluster. */
    private boolean isMostlyEmpty(Coordinate column) {
        return column.width() < EMBEDDING
                && sheet.data().get(0).vector(column.column) == null
                && 2 * sheet.cells(column.column).filter(Numbers::isMissing).count()
                        > sheet.data().size();
    }

    /** Whether the column is kept out of the coordinates as an id. One of numbers is so only if there are others. */
    private boolean namesRows(Coordinate column, boolean spare) {
        String where = sheet.describe(column.column);
        if (isIndex(column)) {
            notices.add("column 1 has no name, so it is taken as a row index and left out");
            return true;
        }
        if (!options.has(Reading.FIND_IDS)) {
            if (column.kind == CellKind.NUMBER && (isNamedId(column) || isSerial(column))) {
                notices.add(where + " is clustered as a coordinate; if it is an id, say so with --id-column");
            }
            return false;
        }
        if (options.has(Reading.RECORDS)) {
            boolean ids = spare && isLikeId(column);
            if (ids) {
                notices.add(where + " holds ids and is left out; --columns can name it");
            }
            return ids;
        }
        boolean chosen = !options.columns().isEmpty() || !embedded.isEmpty();
        if (id < 0 && (column.kind == CellKind.TEXT || spare || chosen) && isSerial(column)) {
            id = column.column;
            notices.add(where + " is taken as the id; --no-id-column undoes that");
            return true;
        }
        if (spare && isLikeId(column)) {
            notices.add(where + " holds ids and is left out; --no-id-column undoes that");
            return true;
        }
        return false;
    }

    private boolean isLikeId(Coordinate column) {
        return isWhole(column) && (isIndex(column) || isNamedId(column) || isSerial(column));
    }

    /** As R and pandas write it. */
    private boolean isIndex(Coordinate column) {
        return column.column == 0
                && !sheet.names().isEmpty()
                && sheet.name(0).matches("|Unnamed: 0")
                && sheet.width() > 1
                && isWhole(column);
    }

    private boolean isNamedId(Coordinate column) {
        return ID_NAME.matcher(sheet.name(column.column)).matches();
    }

    /** Whether it could be the id: each row has its own value, and the name or the values say that this is their purpose. */
    private boolean isSerial(Coordinate column) {
        boolean text = column.kind == CellKind.TEXT;
        return (text || isWhole(column))
                && (isNamedId(column)
                        || SERIAL_NAME.matcher(sheet.name(column.column)).matches()
                        || (text
                                ? column.measure.kind() != Measure.Kind.TIME
                                        && (column.column == 0 || (id < 0 && Texts.isCodes(sheet, column.column)))
                                : countsRows(column.column)))
                && isUnique(column.column);
    }

    private boolean isWhole(Coordinate column) {
        return column.kind == CellKind.NUMBER
                && filled(column.column)
                        .allMatch(cell -> cell.chars()
                                        .skip(cell.length() > 1 && "+-".indexOf(cell.charAt(0)) >= 0 ? 1 : 0)
                                        .allMatch(Character::isDigit)
                                || Numbers.isMissing(cell));
    }

    private boolean isUnique(int column) {
        Set<String> seen = new HashSet<>(Set.of(""));
        return filled(column).allMatch(seen::add);
    }

    /** Whether the numbers are a run with none left out, in any order, or rise in the first column with a few left out. */
    private boolean countsRows(int column) {
        double[] values = numbers(column).toArray();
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
