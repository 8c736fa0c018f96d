package dev.sluice.data.formats;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import dev.sluice.data.formats.Sheet.Row;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Text cut into trimmed cells, without its empty lines. */
public record Grid(char delimiter, List<Row> rows) {
    private static final int SAMPLE_ROWS = 200;
    /** In the order of preference. A comma comes late, because it may be a decimal mark. */
    static final List<Character> DELIMITERS = List.of('\t', ';', '|', ',', ' ');

    private static final Pattern EXCEL_HINT = Pattern.compile("\\A\"?sep=(.)\"?(?=\\R)");

    public static Grid of(String text, @Nullable Character given, @Nullable Character decimal) {
        Matcher hint = EXCEL_HINT.matcher(text);
        if (hint.find()) {
            return split(
                    text.substring(hint.end()),
                    given != null ? given : hint.group(1).charAt(0),
                    Integer.MAX_VALUE);
        }
        return split(text, given != null ? given : detect(text, decimal), Integer.MAX_VALUE);
    }

    List<Row> filled() {
        return rows.stream().filter(row -> !row.isBlank()).toList();
    }

    /** The most common number of cells in a row; among equals, that of the later rows. */
    int width() {
        List<Row> rows = filled();
        Map<Integer, Long> counts =
                rows.stream().collect(Collectors.groupingBy(row -> row.cells().size(), Collectors.counting()));
        int last = rows.isEmpty() ? 0 : rows.get(rows.size() - 1).cells().size();
        return counts.entrySet().stream()
                .max(Map.Entry.<Integer, Long>comparingByValue()
                        .thenComparing(entry -> entry.getKey() == last)
                        .thenComparing(Map.Entry.comparingByKey(Comparator.naturalOrder())))
                .map(Map.Entry::getKey)
                .orElse(0);
    }

    /** The first delimiter that cuts the rows into several cells with numbers among them. */
    private static char detect(String text, @Nullable Character decimal) {
        char fallback = ';';
        boolean fixed = false;
        TableException badQuotes = null;
        for (char delimiter : DELIMITERS) {
            if (decimal != null && decimal == delimiter) {
                continue;
            }
            try {
                Grid sample = split(text, delimiter, SAMPLE_ROWS);
                if (sample.width() > 1
                        && sample.isMostlyNumbered()
                        && !sample.cutsLists()
                        && !sample.cutsSentences(fixed)
                        && !(delimiter == ',' && isSpaced(text))) {
                    return delimiter;
                }
                boolean even =
                        sample.filled().stream().allMatch(row -> row.cells().size() == sample.width());
                fallback = sample.width() > 1 && (delimiter == ',' || (even && delimiter != ' ')) && !fixed
                        ? delimiter
                        : fallback;
                fixed |= sample.width() > 1 && even && sample.filled().size() > 2 && delimiter != ' ';
            } catch (TableException e) {
                badQuotes = e;
            }
        }
        if (badQuotes != null && fallback != ',' && !fixed) {
            throw badQuotes;
        }
        return fallback;
    }

    /** Whether the rows are numbers with decimal commas and spaces between them, as in "1,5 2,5". */
    private static boolean isSpaced(String text) {
        return text.lines().limit(SAMPLE_ROWS).anyMatch(line -> line.matches("\\s*(-?\\d+,\\d+ +)+-?\\d+,\\d+\\s*"));
    }

    /** Whether this delimiter is the space between words. That is so unless their rows are even, and no other cuts them evenly. */
    private boolean cutsSentences(boolean otherIsEven) {
        return delimiter == ' '
                && (otherIsEven || !isEven() || rows.get(0).cells().size() == 1)
                && Lines.areWordy(
                        rows.stream().map(row -> String.join(" ", row.cells())).toList());
    }

    /** Whether the delimiter cuts the text into even rows, and is more than the punctuation of sentences. */
    static boolean hasColumns(String text, char delimiter) {
        try {
            Grid sample = split(text, delimiter, SAMPLE_ROWS);
            int width = sample.width();
            // Words in one place of each line are a pattern of sentences, unless a header names them.
            return width > 1
                    && sample.isEven()
                    && (delimiter == '\t'
                            || sample.hasNamedValues(width)
                            || (delimiter != ' '
                                    && (sample.hasValuesIn(0)
                                            || sample.hasValuesIn(width - 1)
                                            || !text.lines()
                                                    .limit(SAMPLE_ROWS)
                                                    .allMatch(line ->
                                                            line.isBlank() || line.contains(delimiter + " ")))));
        } catch (TableException e) {
            return false;
        }
    }

    /** But for a title or a few damaged rows. */
    private boolean isEven() {
        int width = width();
        return 10 * filled().stream().filter(row -> row.cells().size() == width).count() >= 9L * (filled().size() - 1);
    }

    private boolean hasNamedValues(int width) {
        return rows.get(0).cells().stream().noneMatch(cell -> CellKind.of(cell).isValue())
                && IntStream.range(0, width).anyMatch(this::hasValuesIn);
    }

    private boolean hasValuesIn(int column) {
        return 2 * rows.stream().filter(row -> row.kind(column).isValue()).count() > rows.size();
    }

    /** Whether this delimiter is the one within a list in brackets. */
    private boolean cutsLists() {
        return delimiter == ' '
                && filled().stream()
                        .limit(3)
                        .anyMatch(row -> row.cell(0).matches("\\[[-+.\\deE]*")
                                && row.cell(row.cells().size() - 1).matches("[-+.\\deE]*]"));
    }

    private boolean isMostlyNumbered() {
        long numbered = rows.stream()
                .filter(row -> row.cells().size() > 1
                        && row.cells().stream()
                                .anyMatch(cell -> CellKind.of(cell).isValue()))
                .count();
        return numbered > 0 && 3 * numbered >= filled().size();
    }

    private static Grid split(String text, char delimiter, int most) {
        List<Row> rows = new ArrayList<>();
        Set<Long> quotesAlone = most > SAMPLE_ROWS ? quotesAlone(text) : Set.of();
        try (CsvReader<CsvRecord> reader = CsvReader.builder()
                .fieldSeparator(delimiter)
                .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
                .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
                .allowUnclosedQuote(false)
                .skipEmptyLines(false)
                .ofCsvRecord(delimiter == ' ' ? text : withoutSpaceAroundQuotes(text, delimiter))) {
            for (CsvRecord record : reader) {
                List<String> cells = record.getFields().stream()
                        .filter(cell -> delimiter != ' ' || !cell.isEmpty())
                        .map(Grid::trim)
                        .toList();
                if (cells.size() > 1
                        || !cells.stream().allMatch(String::isEmpty)
                        || quotesAlone.contains(record.getStartingLineNumber())) {
                    rows.add(new Row(record.getStartingLineNumber(), cells));
                }
                if (rows.size() == most) {
                    break;
                }
            }
        } catch (CsvParseException e) {
            if (delimiter == '\t') {
                Grid plain = withoutQuoting(text, most);
                if (plain.width() > 1
                        && plain.rows.stream()
                                        .map(row -> row.cells().size())
                                        .distinct()
                                        .count()
                                == 1) {
                    return plain;
                }
            }
            throw new TableException("a quote is not closed, or text follows it: " + e.getMessage()
                    + (e.getCause() == null ? "" : " (" + e.getCause().getMessage() + ")"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return new Grid(delimiter, rows);
    }

    /** The lines that are an empty cell in quotes, which the reader gives as it does an empty line. */
    private static Set<Long> quotesAlone(String text) {
        List<String> lines = text.contains("\n\"\"") ? text.lines().toList() : List.of();
        return IntStream.range(0, lines.size())
                .filter(at -> lines.get(at).equals("\"\""))
                .mapToObj(at -> at + 1L)
                .collect(Collectors.toSet());
    }

    /** Between tabs, many programs write a quote as it is. */
    private static Grid withoutQuoting(String text, int most) {
        List<String> lines = text.lines().limit(most).toList();
        return new Grid(
                '\t',
                IntStream.range(0, lines.size())
                        .filter(at -> !lines.get(at).isEmpty())
                        .mapToObj(at -> new Row(
                                at + 1L,
                                Stream.of(lines.get(at).split("\t", -1))
                                        .map(Grid::trim)
                                        .toList()))
                        .toList());
    }

    /** Drops the padding around quoted cells, as in {@code 1, "a, b" ,2}. */
    private static String withoutSpaceAroundQuotes(String text, char delimiter) {
        if (!text.contains(" \"") && !text.contains("\" ")) {
            return text;
        }
        String mark = Pattern.quote(String.valueOf(delimiter));
        return text.replaceAll("(?m)(?<=^|" + mark + ") *+(\"(?:[^\"]++|\"\")*+\") *+(?=$|" + mark + ")", "$1");
    }

    private static String trim(String cell) {
        return cell.indexOf('\u00A0') < 0 ? cell.strip() : cell.replaceAll("^[\\s\\u00A0]+|[\\s\\u00A0]+$", "");
    }
}
