package dev.sluice.data.formats;

import java.util.StringTokenizer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;

/** A vector in one cell, as JSON, NumPy, R or PostgreSQL writes it, or as three or more bare decimals. */
public final class NumberList {
    private static final Pattern WRAPPER = Pattern.compile(
            "(?s)(?:array\\(|tensor\\(|c(?=\\())?[\\[({]+([^\\[\\](){}]*+)[\\])}]+(?:, *dtype=[\\w.]+\\))?");
    private static final String SEPARATORS = ",; \t\r\n|";
    /** What NumPy prints in place of most of a long array. */
    private static final String ELLIPSIS = "...";

    private NumberList() {}

    static boolean looksLikeOne(String cell) {
        String inside = inside(cell);
        StringTokenizer items = new StringTokenizer(inside, SEPARATORS);
        int count = 0;
        int fractions = 0;
        for (; items.hasMoreTokens() && count < 8; count++) {
            String item = items.nextToken();
            if (!Numbers.POINT.accepts(item) && !item.equals(ELLIPSIS) && !Numbers.isMissing(item)) {
                return false;
            }
            fractions += item.indexOf('.') >= 0 ? 1 : 0;
        }
        return inside.length() < cell.length() ? count > 0 : count > 2 && fractions > 1;
    }

    /** A missing item is not a number. */
    public static double[] parse(String cell) {
        StringTokenizer items = new StringTokenizer(inside(cell), SEPARATORS);
        DoubleStream.Builder values = DoubleStream.builder();
        while (items.hasMoreTokens()) {
            String item = items.nextToken();
            if (Numbers.POINT.accepts(item)) {
                values.add(Numbers.POINT.parse(item));
            } else if (Numbers.isMissing(item)) {
                values.add(Double.NaN);
            } else {
                throw new TableException(
                        item.equals(ELLIPSIS)
                                ? "the list was cut short with '...' when it was printed; save it in full"
                                : "'" + item + "' in the list is not a number");
            }
        }
        return values.build().toArray();
    }

    private static String inside(String cell) {
        Matcher wrapped = WRAPPER.matcher(cell);
        return wrapped.matches() ? wrapped.group(1) : cell;
    }
}
