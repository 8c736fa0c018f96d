package dev.sluice.table;

import java.util.regex.Pattern;

/** Numbers as people write them, with a given decimal mark. */
enum Numbers {
    POINT('.', ","),
    COMMA(',', ".");

    private static final Pattern MISSING =
            Pattern.compile("(?i)|[-–—?.]|#?n/?a|[-+]?nan|null|none|[-+]?inf(inity)?|#[a-z/0]+[!?]");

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
    static boolean isMissing(String cell) {
        return MISSING.matcher(cell).matches();
    }

    static boolean isNumber(String cell) {
        return POINT.accepts(cell) || COMMA.accepts(cell);
    }

    boolean accepts(String cell) {
        return plain.matcher(cell).matches() || grouped.matcher(cell).matches();
    }

    /** The value of a cell that {@link #accepts} passes. */
    double parse(String cell) {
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
}
