package dev.sluice.data.formats;

import java.text.Normalizer;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Money, a percentage, or a number as an account book has it: the number as {@link Numbers} reads it, and its unit if any. */
public record Amount(String number, String unit) {
    private static final int LONGEST = 40;
    private static final String UNIT =
            "[A-Z]{0,2}\\p{Sc}|%|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|SEK|NOK|DKK|PLN|CZK|BRL|kr\\.?|zł|Kč";
    private static final String SPACE = "[ \u00A0\u202F]?";
    private static final Pattern BEFORE =
            Pattern.compile("(?<sign>[-+−]?)(?<unit>" + UNIT + ")" + SPACE + "(?<number>.+)");
    private static final Pattern AFTER = Pattern.compile("(?<sign>)(?<number>.+?)" + SPACE + "(?<unit>" + UNIT + ")");

    private static final Pattern BARE = Pattern.compile("(?<sign>)(?<number>.+)(?<unit>)");

    /** Accountants put a negative amount in parentheses, or its minus last. Digits may be full-width. */
    public static Optional<Amount> of(String cell) {
        if (cell.length() > LONGEST) {
            return Optional.empty();
        }
        String whole = cell.chars().anyMatch(c -> c > 0xFF00) ? Normalizer.normalize(cell, Normalizer.Form.NFKC) : cell;
        boolean enclosed = whole.length() > 2 && whole.startsWith("(") && whole.endsWith(")");
        boolean owed = enclosed || whole.endsWith("-");
        String text = whole.substring(enclosed ? 1 : 0, whole.length() - (owed ? 1 : 0));
        return Stream.of(BEFORE.matcher(text), AFTER.matcher(text), BARE.matcher(text))
                .filter(Matcher::matches)
                .map(match ->
                        new Amount((owed ? "-" : match.group("sign")) + match.group("number"), match.group("unit")))
                .filter(amount -> Numbers.isNumber(amount.number))
                .findFirst();
    }
}
