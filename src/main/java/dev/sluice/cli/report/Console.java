package dev.sluice.cli.report;

import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;

/** A command's two outputs. */
public record Console(PrintWriter out, PrintWriter err) {
    private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\u2028\\u2029\\u202A-\\u202E\\u2066-\\u2069]");

    public static Console of(CommandSpec spec) {
        return new Console(spec.commandLine().getOut(), spec.commandLine().getErr());
    }

    /** Users' text with its control characters spelled out, so that it cannot fake a line or drive the terminal. */
    public static String printable(@Nullable String text) {
        return CONTROL.matcher(String.valueOf(text))
                .replaceAll(match -> Matcher.quoteReplacement(
                        "\\u%04x".formatted((int) match.group().charAt(0))));
    }

    /** A line of the result. */
    @SuppressWarnings("AnnotateFormatMethod")
    public void print(String format, Object... values) {
        out.println(printable(String.format(Locale.ROOT, format, values)));
    }

    /** Lines of cells in columns, of which the first so many are aligned to the right. */
    public void table(List<List<String>> lines, int numbers) {
        int[] widths = IntStream.range(0, lines.get(0).size())
                .map(column -> lines.stream()
                        .mapToInt(cells -> width(cells.get(column)))
                        .max()
                        .orElse(0))
                .toArray();
        for (List<String> cells : lines) {
            StringBuilder line = new StringBuilder();
            for (int column = 0; column < widths.length; column++) {
                String padding = " ".repeat(widths[column] - width(cells.get(column)));
                line.append(column < numbers ? padding + cells.get(column) : cells.get(column) + padding)
                        .append("  ");
            }
            print("%s", line.toString().stripTrailing());
        }
    }

    /** The text on one line, cut to so many of a terminal's cells. */
    public static String shortened(String text, int cells) {
        String line = printable(text.strip().replaceAll("\\s+", " "));
        if (width(line) <= cells) {
            return line;
        }
        int end = 0;
        for (int used = 1; (used += cellsOf(line.codePointAt(end))) <= cells; ) {
            end = line.offsetByCodePoints(end, 1);
        }
        return line.substring(0, end) + "…";
    }

    static int width(String text) {
        return printable(text).codePoints().map(Console::cellsOf).sum();
    }

    /** The scripts of East Asia and pictures take two, and accents none. */
    private static int cellsOf(int character) {
        boolean wide = (character >= 0x2E80 && character < 0xD7B0)
                || (character >= 0xFF00 && character <= 0xFF60)
                || character >= 0x1F300;
        return Character.getType(character) == Character.NON_SPACING_MARK ? 0 : wide ? 2 : 1;
    }

    /** A line for the user, beside the result. */
    public void tell(String text) {
        err.println(printable(text));
    }
}
