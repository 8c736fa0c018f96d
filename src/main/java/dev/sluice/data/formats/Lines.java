package dev.sluice.data.formats;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** A file with one text a line, such as a log. Quotes and delimiters are part of the texts. */
public final class Lines {
    private static final int SAMPLE = 200;
    private static final Pattern BETWEEN = Pattern.compile("[\\s,;|]+");
    private static final Pattern LETTER = Pattern.compile("\\p{L}");

    private Lines() {}

    /** Whether the lines are mostly words, and neither the file's name, nor the user, nor even cells say that it is a table. */
    public static boolean areTexts(String text, String file, Dialect dialect) {
        String name = file.toLowerCase(Locale.ROOT);
        List<String> sample =
                text.lines().filter(line -> !line.isBlank()).limit(SAMPLE).toList();
        if (dialect.delimiter() != null || name.matches(".*\\.[ctp]sv(\\.gz)?") || !areWordy(sample)) {
            return false;
        }
        if (name.matches(".*\\.log([.-].*)?")) {
            return !Grid.hasColumns(text, '\t');
        }
        boolean header = !name.matches(".*\\.txt(\\.gz)?")
                && sample.get(0).matches("\\w+")
                && 2 * sample.stream().filter(line -> line.contains(" ")).count() > sample.size();
        return !header && Grid.DELIMITERS.stream().noneMatch(delimiter -> Grid.hasColumns(text, delimiter));
    }

    /** A blank line is an empty text, so that each line has its row. */
    public static Sheet read(String text, Dialect dialect) {
        List<Sheet.Row> rows = new ArrayList<>();
        text.lines().forEach(line -> rows.add(new Sheet.Row(rows.size() + 1L, List.of(line.strip()))));
        String name = Boolean.TRUE.equals(dialect.header()) ? rows.remove(0).cell(0) : "text";
        return new Sheet(List.of(name), rows, 1, Sheet.LINES, new Sheet.Declared(Set.of(0), -1, -1));
    }

    /** Whether most have more words than values. */
    static boolean areWordy(List<String> lines) {
        return 2 * lines.stream().filter(Lines::isWordy).count() > lines.size();
    }

    private static boolean isWordy(String line) {
        return BETWEEN.splitAsStream(line)
                        .limit(SAMPLE)
                        .map(token -> token.replaceAll("^[\"'(\\[]+|[\"')\\]]+$", ""))
                        .mapToInt(token -> CellKind.of(token).isValue()
                                ? -1
                                : LETTER.matcher(token).find() && !Numbers.isMissing(token) ? 1 : 0)
                        .sum()
                > 0;
    }
}
