package dev.sluice.format;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Money or a percentage: a number as {@link Numbers} reads it, and its unit. */
public record Amount(String number, String unit) {
    private static final int LONGEST = 40;
    private static final String UNIT =
            "[A-Z]{0,2}\\p{Sc}|%|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|SEK|NOK|DKK|PLN|CZK|BRL|kr\\.?|zł|Kč";
    private static final String SPACE = "[ \u00A0\u202F]?";
    private static final Pattern BEFORE =
            Pattern.compile("(?<sign>[-+−]?)(?<unit>" + UNIT + ")" + SPACE + "(?<number>.+)");
    private static final Pattern AFTER = Pattern.compile("(?<sign>)(?<number>.+?)" + SPACE + "(?<unit>" + UNIT + ")");

    /** Accountants put a negative amount in parentheses. */
    public static Optional<Amount> of(String cell) {
        if (cell.length() > LONGEST) {
            return Optional.empty();
        }
        boolean owed = cell.length() > 2 && cell.startsWith("(") && cell.endsWith(")");
        String text = owed ? cell.substring(1, cell.length() - 1) : cell;
        return Stream.of(BEFORE.matcher(text), AFTER.matcher(text))
                .filter(Matcher::matches)
                .map(match ->
                        new Amount((owed ? "-" : match.group("sign")) + match.group("number"), match.group("unit")))
                .filter(amount -> Numbers.isNumber(amount.number))
                .findFirst();
    }
}
