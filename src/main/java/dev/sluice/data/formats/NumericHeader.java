package dev.sluice.data.formats;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;

/** Tells a header of numbers, such as years, wavelengths or pandas' 0, 1, 2, from a first point. */
final class NumericHeader {
    /** Fewer rows than this do not show what a point is like. */
    private static final int LEAST_ROWS = 8;

    private static final int SAMPLE_ROWS = 200;
    /** So many numbers do not rise in order by chance. */
    private static final int LONG_RUN = 5;

    private final Sheet.Row first;
    private final List<Sheet.Row> rest;
    private final int[] columns;
    private final double[] values;

    private NumericHeader(List<Sheet.Row> rows, CellKind[] kinds) {
        first = rows.get(0);
        rest = rows.subList(1, Math.min(rows.size(), SAMPLE_ROWS));
        columns = IntStream.range(0, kinds.length)
                .filter(column -> kinds[column] == CellKind.NUMBER && Numbers.isNumber(first.cell(column)))
                .toArray();
        values = valuesOf(first);
    }

    /** Whether the first of the rows is their header. */
    static boolean begins(List<Sheet.Row> rows, CellKind[] kinds, List<String> notices) {
        NumericHeader candidate = new NumericHeader(rows, kinds);
        if (candidate.first.cell(0).isEmpty()
                && candidate.columns.length == kinds.length - 1
                && candidate.columns.length > 0
                && candidate.counts(0)) {
            // pandas leaves the cell above its index empty.
            return true;
        }
        return candidate.columns.length > 0 && candidate.decide(notices);
    }

    private boolean decide(List<String> notices) {
        boolean named = counts(0) || (counts(1) && values.length > 1) || (areYears(values) && isOrdered(values));
        if (rest.size() < LEAST_ROWS) {
            if (counts(0)
                    && values.length == first.cells().size()
                    && values.length > 1
                    && !rest.isEmpty()
                    && isOnlyWholeNumber(0)) {
                throw new TableException("row " + first.line()
                        + " counts 0, 1, …: it may be a header or a point; say which with --header or --no-header");
            }
            named = values.length > 1 && areYears(values) && isOrdered(values);
            if (!named) {
                return false;
            }
        }
        long strange = IntStream.range(0, columns.length)
                .filter(at -> isFarOut(at) || isOnlyWholeNumber(at))
                .count();
        boolean even = values.length > 2
                && isEven(values)
                && 10 * rest.stream().filter(row -> isEven(valuesOf(row))).count() <= rest.size();
        boolean ordered = values.length >= LONG_RUN
                && isOrdered(values)
                && rest.stream().noneMatch(row -> isOrdered(valuesOf(row)));
        boolean header = values.length == 1
                ? named && isFarOut(0)
                : ((named || even) && 2 * strange >= values.length)
                        || (even && values.length >= LONG_RUN)
                        || (ordered && strange == values.length);
        if (header) {
            notices.add("row " + first.line()
                    + " is unlike the points, and is taken as their header; --no-header undoes that");
        } else if (named
                && values.length > 1
                && (!areYears(values) || rest.stream().noneMatch(row -> areYears(valuesOf(row))))) {
            notices.add("row " + first.line() + " is read as a point; if it is a header, say so with --header");
        }
        return header;
    }

    private boolean counts(int from) {
        return IntStream.range(0, columns.length)
                .allMatch(at -> first.cell(columns[at]).equals(String.valueOf(from + at)));
    }

    /** Whether the value is farther from its column's others than a quarter of their range. */
    private boolean isFarOut(int at) {
        DoubleSummaryStatistics others = rest.stream()
                .mapToDouble(row -> value(row, columns[at]))
                .filter(Double::isFinite)
                .summaryStatistics();
        double margin = (others.getMax() - others.getMin()) / 4;
        return values[at] < others.getMin() - margin || values[at] > others.getMax() + margin;
    }

    private boolean isOnlyWholeNumber(int at) {
        return first.cell(columns[at]).matches("\\d+")
                && 10
                                * rest.stream()
                                        .filter(row -> row.cell(columns[at]).matches("-?\\d+"))
                                        .count()
                        < rest.size();
    }

    private double[] valuesOf(Sheet.Row row) {
        return Arrays.stream(columns).mapToDouble(column -> value(row, column)).toArray();
    }

    private static double value(Sheet.Row row, int column) {
        String cell = row.cell(column);
        return Numbers.POINT.accepts(cell)
                ? Numbers.POINT.parse(cell)
                : Numbers.COMMA.accepts(cell) ? Numbers.COMMA.parse(cell) : Double.NaN;
    }

    private static boolean areYears(double[] values) {
        return Arrays.stream(values).allMatch(value -> value == Math.rint(value) && value >= 1700 && value <= 2200);
    }

    private static boolean isOrdered(double[] values) {
        return IntStream.range(1, values.length)
                .allMatch(at -> (values[at] - values[at - 1]) * (values[1] - values[0]) > 0);
    }

    private static boolean isEven(double[] values) {
        double step = values[1] - values[0];
        return IntStream.range(1, values.length)
                .allMatch(at -> Math.abs(values[at] - values[at - 1] - step) < 1e-6 * Math.abs(step));
    }
}
