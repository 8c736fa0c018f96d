package dev.sluice.table;

import java.util.Arrays;
import java.util.List;

/**
 * Points read from a table.
 *
 * @param columns the names of the columns that became coordinates
 * @param notices what was left out or assumed, for the user to see
 */
@SuppressWarnings("ArrayRecordComponent")
public record Table(List<String> ids, double[][] points, List<String> columns, List<String> notices) {
    /** A spread below this share of a column's values is rounding error. */
    private static final double ROUNDING = 1e-13;

    public double[] column(int index) {
        return Arrays.stream(points).mapToDouble(point -> point[index]).toArray();
    }

    /** The column's standard deviation, or 0 if it is constant but for rounding. */
    public double deviation(int column) {
        double origin = points[0][column];
        double[] values =
                Arrays.stream(column(column)).map(value -> value - origin).toArray();
        double mean = Arrays.stream(values).average().orElseThrow();
        double deviation = Math.sqrt(Arrays.stream(values)
                .map(value -> (value - mean) * (value - mean))
                .average()
                .orElseThrow());
        return deviation > ROUNDING * Math.abs(origin) ? deviation : 0;
    }

    /** Gives each column the mean 0 and the standard deviation 1. A constant column becomes 0. */
    public Table standardized() {
        double[][] scaled = new double[points.length][columns.size()];
        for (int column = 0; column < columns.size(); column++) {
            double origin = points[0][column];
            double mean = Arrays.stream(column(column))
                    .map(value -> value - origin)
                    .average()
                    .orElseThrow();
            double deviation = deviation(column);
            for (int row = 0; row < points.length && deviation > 0; row++) {
                scaled[row][column] = (points[row][column] - origin - mean) / deviation;
            }
        }
        return new Table(ids, scaled, columns, notices);
    }
}
