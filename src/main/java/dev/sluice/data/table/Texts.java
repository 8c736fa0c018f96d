package dev.sluice.data.table;

import dev.sluice.data.formats.CellKind;
import dev.sluice.data.formats.Moment;
import dev.sluice.data.formats.NumberList;
import dev.sluice.data.formats.Numbers;
import dev.sluice.data.formats.Sheet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Tells what a column of text is: times, categories, codes, or free text. */
public final class Texts {
    private static final int SAMPLE = 1000;
    private static final int FEW = 25;
    /** A category has at most so many levels, each with so many rows on average. */
    private static final int MOST_LEVELS = 50;

    private static final int LEAST_PER_LEVEL = 4;
    /** Free text has three words, or so many characters of a script without spaces. */
    private static final Pattern SENTENCE = Pattern.compile(
            "\\p{L}\\S*\\s+\\S+\\s+\\S*\\p{L}|[\\p{IsHan}\\p{IsHiragana}\\p{IsKatakana}\\p{IsThai}]{5}");

    private static final Pattern WORDS = Pattern.compile("\\p{L}[\\p{L}\\p{M}'-]{2,}(\\s.*)?");
    private static final int LONGEST_CODE = 64;
    private static final Pattern VECTOR_NAME = Pattern.compile("(?i).*(embedding|vector)s?");
    private static final Set<String> ABSENT = Set.of("", "?", "NA", "N/A", "null", "NULL", "NaN", "nan", "\\N");

    private Texts() {}

    /** Of the kind NUMBER if it is neither times nor a category. */
    static Measure measure(Sheet sheet, int column, String name) {
        if (present(sheet, column).allMatch(cell -> Moment.seconds(cell).isPresent())) {
            return Measure.of(name, Measure.Kind.TIME);
        }
        List<String> levels = present(sheet, column)
                .distinct()
                .limit(MOST_LEVELS + 1)
                .sorted()
                .toList();
        return levels.size() > 1
                        && levels.size() <= Math.min(MOST_LEVELS, sheet.data().size() / LEAST_PER_LEVEL)
                ? new Measure(name, Measure.Kind.CATEGORY, 1, levels)
                : Measure.of(name, Measure.Kind.NUMBER);
    }

    static boolean areSentences(Sheet sheet, int column) {
        List<String> sample = sample(sheet, column);
        return 2
                        * sample.stream()
                                .filter(cell ->
                                        SENTENCE.matcher(start(cell)).find() && CellKind.of(cell) == CellKind.TEXT)
                                .count()
                > sample.size();
    }

    /** Whether it is short texts that mostly differ, such as searches, and no codes. */
    static boolean areWords(Sheet sheet, int column) {
        List<String> sample = sample(sheet, column);
        return 2
                        * sample.stream()
                                .distinct()
                                .filter(cell -> WORDS.matcher(start(cell)).matches())
                                .count()
                > sample.size();
    }

    /** Sentences that mostly repeat are a category, unless they stand beside a vector. */
    static boolean isFree(Sheet sheet, int column) {
        List<String> sample = sample(sheet, column);
        return areSentences(sheet, column)
                && (LEAST_PER_LEVEL * sample.stream().distinct().count() > sample.size()
                        || IntStream.range(0, sheet.width())
                                .anyMatch(other -> sheet.data().get(0).kind(other) == CellKind.LIST));
    }

    /** Whether most cells have much of a vector, or are long runs of characters under the name of one. */
    static boolean areUnreadVectors(Sheet sheet, int column) {
        boolean named = VECTOR_NAME.matcher(sheet.name(column)).matches() && !areSentences(sheet, column);
        List<String> sample = sheet.cells(column)
                .filter(cell -> !Numbers.isMissing(cell))
                .limit(FEW)
                .toList();
        return 2
                        * sample.stream()
                                .filter(cell ->
                                        NumberList.resemblesOne(cell) || (named && cell.length() > LONGEST_CODE))
                                .count()
                > sample.size();
    }

    /** Whether the cell is what a program writes for no text. */
    public static boolean isAbsent(String cell) {
        return ABSENT.contains(cell);
    }

    /** Whether each is one short word, as ids are. */
    static boolean isCodes(Sheet sheet, int column) {
        return sheet.data().size() > 2 * LEAST_PER_LEVEL
                && present(sheet, column)
                        .allMatch(cell ->
                                cell.length() <= LONGEST_CODE && cell.chars().noneMatch(Character::isWhitespace));
    }

    /** None for a column that begins with numbers, of which a table may have hundreds. */
    private static List<String> sample(Sheet sheet, int column) {
        return sheet.data().stream().limit(FEW).allMatch(row -> row.kind(column).isValue())
                ? List.of()
                : present(sheet, column).limit(SAMPLE).toList();
    }

    private static String start(String cell) {
        return cell.substring(0, Math.min(cell.length(), 200));
    }

    private static Stream<String> present(Sheet sheet, int column) {
        return sheet.data().stream()
                .filter(row -> row.vector(column) == null)
                .map(row -> row.cell(column))
                .filter(cell -> !isAbsent(cell));
    }
}
