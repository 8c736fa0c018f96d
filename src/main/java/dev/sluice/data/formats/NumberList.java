package dev.sluice.data.formats;

import java.util.Arrays;
import java.util.Optional;
import java.util.StringTokenizer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;

/** A vector in one cell, in brackets, as three or more bare decimals, as a long run of numbers, or as bytes. */
public final class NumberList {
    private static final Pattern WRAPPER = Pattern.compile(
            "(?s)(?:array\\(|tensor\\(|c(?=\\())?[\\[({]+([^\\[\\](){}]*+)[\\])}]+(?:, *dtype=[\\w.]+\\))?");
    private static final String SEPARATORS = ",; \t\r\n|";
    /** What NumPy prints in place of most of a long array. */
    private static final String ELLIPSIS = "...";

    private NumberList() {}

    static boolean looksLikeOne(String cell) {
        return isPlain(cell) || spelled(cell).isPresent();
    }

    /** Whether the cell has much of a vector, though it may not be readable. */
    public static boolean resemblesOne(String cell) {
        double[] run = NumberRun.in(cell).values();
        long fractions = Arrays.stream(run).filter(value -> value % 1 != 0).count();
        return fractions > Records.SHORT_LIST || (fractions > 1 && cell.contains(ELLIPSIS) && cell.contains("["));
    }

    /** In any spelling but the plain ones. A run counts if the cell is little else, and is closed and in full. */
    private static Optional<double[]> spelled(String cell) {
        if (cell.isEmpty() || "])}".indexOf(cell.charAt(cell.length() - 1)) < 0) {
            return PackedFloats.of(cell);
        }
        NumberRun run = NumberRun.in(cell);
        int count = run.values().length;
        boolean whole = count > Records.SHORT_LIST
                ? run.others() <= count / 8 && 2 * run.characters() > cell.length()
                : run.others() == 0 && count > 1 && cell.matches("\\[[\\w.]+\\(.*\\)]");
        return whole && !cell.contains(ELLIPSIS) ? Optional.of(run.values()) : Optional.empty();
    }

    private static boolean isPlain(String cell) {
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
        return (isPlain(cell) ? Optional.<double[]>empty() : spelled(cell)).orElseGet(() -> parsePlain(cell));
    }

    private static double[] parsePlain(String cell) {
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
                                : "'" + item.substring(0, Math.min(item.length(), 40))
                                        + "' in the list is not a number");
            }
        }
        return values.build().toArray();
    }

    private static String inside(String cell) {
        Matcher wrapped = WRAPPER.matcher(cell);
        return wrapped.matches() ? wrapped.group(1) : cell;
    }
}
