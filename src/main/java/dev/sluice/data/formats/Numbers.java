package dev.sluice.data.formats;

import com.fasterxml.jackson.core.io.NumberInput;
import java.util.regex.Pattern;

/** Numbers as people write them, with a given decimal mark. */
public enum Numbers {
    POINT('.', ","),
    COMMA(',', ".");

    private static final Pattern MISSING =
            Pattern.compile("(?i)|[-–—?.]|#?n/?a|[-+]?nan|null|none|\\[]|[-+]?inf(inity)?|#[a-z/0]+[!?]");

    private final char mark;
    private final Pattern plain;
    private final Pattern grouped;

    Numbers(char mark, String separator) {
        this.mark = mark;
        String fraction = "[" + mark + "]";
        plain = Pattern.compile("[-+−]?(\\d+(" + fraction + "\\d*)?|" + fraction + "\\d+)([eE][-+]?\\d+)?");
        grouped = Pattern.compile(
                "[-+−]?[1-9]\\d{0,2}([" + separator + " '’\u00A0\u202F])\\d{3}(\\1\\d{3})*(" + fraction + "\\d+)?");
    }

    /** Whether a cell stands for a missing or infinite number, and so is no sign of a text column. */
    public static boolean isMissing(String cell) {
        return MISSING.matcher(cell).matches();
    }

    public static boolean isNumber(String cell) {
        return POINT.accepts(cell) || COMMA.accepts(cell);
    }

    public boolean accepts(String cell) {
        return isSimple(cell)
                || plain.matcher(cell).matches()
                || grouped.matcher(cell).matches();
    }

    /** The value of a cell that {@link #accepts} passes. */
    public double parse(String cell) {
        if (mark == '.' && isSimple(cell)) {
            return NumberInput.parseDouble(cell, true);
        }
        StringBuilder digits = new StringBuilder(cell.length());
        for (int i = 0; i < cell.length(); i++) {
            char c = cell.charAt(i);
            if (c == mark) {
                digits.append('.');
            } else if (c == '−' || c == '-') {
                digits.append('-');
            } else if (Character.isLetterOrDigit(c)) {
                digits.append(c);
            }
        }
        return Double.parseDouble(digits.toString());
    }

    /** The commonest form, which needs no pattern: perhaps a minus, and digits with at most one mark. */
    private boolean isSimple(String cell) {
        int digits = 0;
        int marks = 0;
        for (int i = cell.startsWith("-") ? 1 : 0; i < cell.length(); i++) {
            char c = cell.charAt(i);
            if (c >= '0' && c <= '9') {
                digits++;
            } else if (c != mark || ++marks > 1) {
                return false;
            }
        }
        return digits > 0;
    }
}
