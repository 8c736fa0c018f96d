package dev.sluice.report;

import java.io.PrintWriter;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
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

    /** A line for the user, beside the result. */
    public void tell(String text) {
        err.println(printable(text));
    }
}
