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
    /** Gives each column the mean 0 and the standard deviation 1. A constant column becomes 0. */
    public Table standardized() {
        double[][] scaled = new double[points.length][columns.size()];
        for (int k = 0; k < columns.size(); k++) {
            int column = k;
            double origin = points[0][column];
            double[] values = Arrays.stream(points)
                    .mapToDouble(point -> point[column] - origin)
                    .toArray();
            double mean = Arrays.stream(values).average().orElseThrow();
            double deviation = Math.sqrt(Arrays.stream(values)
                    .map(value -> (value - mean) * (value - mean))
                    .average()
                    .orElseThrow());
            for (int row = 0; row < values.length && deviation > 0; row++) {
                scaled[row][column] = (values[row] - mean) / deviation;
            }
        }
        return new Table(ids, scaled, columns, notices);
    }
}
