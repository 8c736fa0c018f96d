package dev.sluice.data.table;

import dev.sluice.core.graph.Matrix;
import java.util.Arrays;

/**
 * What gives each column the mean 0 and the standard deviation 1.
 *
 * @param deviations 0 for a column that is constant but for rounding, which becomes 0
 */
@SuppressWarnings("ArrayRecordComponent")
public record Scaling(double[] means, double[] deviations) {
    /** A spread below this share of a column's values is the rounding error of doubles. */
    private static final double DOUBLE_ROUNDING = 1e-13;
    /** Values that were floats once lie on their coarser grid. A column within so many of its steps is constant too. */
    private static final int FLOAT_STEPS = 4;

    /** A value that is not a number does not count. The weights are one for each point, or none. */
    public static Scaling of(double[][] points, double[] weights) {
        return of(Matrix.of(points), weights);
    }

    public static Scaling of(Matrix points, double[] weights) {
        int d = points.dimension();
        double[] least = new double[d];
        double[] most = new double[d];
        Arrays.fill(least, Double.POSITIVE_INFINITY);
        Arrays.fill(most, Double.NEGATIVE_INFINITY);
        double[] total = new double[d];
        double[] means = new double[d];
        double[] squares = new double[d];
        for (int row = 0; row < points.count(); row++) {
            double[] point = points.row(row);
            double weight = weights.length == 0 ? 1 : weights[row];
            for (int k = 0; k < d; k++) {
                double value = point[k];
                if (!Double.isNaN(value) && weight > 0) {
                    // Welford's update, which keeps its digits far from the origin.
                    total[k] += weight;
                    double away = value - means[k];
                    means[k] += away * (weight / total[k]);
                    squares[k] += weight * away * (value - means[k]);
                    least[k] = value < least[k] ? value : least[k];
                    most[k] = value > most[k] ? value : most[k];
                }
            }
        }
        double[] deviations = new double[d];
        Arrays.setAll(
                deviations,
                k -> least[k] < most[k] && !isRounding(least[k], most[k]) ? Math.sqrt(squares[k] / total[k]) : 0);
        double widest = Arrays.stream(deviations).max().orElse(0);
        // What should have cancelled to 0 has no size of its own to be judged by.
        Arrays.setAll(
                deviations,
                k -> Math.max(-least[k], most[k]) < DOUBLE_ROUNDING * Math.min(1, widest) ? 0 : deviations[k]);
        return new Scaling(means, deviations);
    }

    public double[] apply(double[] point) {
        double[] scaled = new double[point.length];
        Arrays.setAll(scaled, k -> deviations[k] > 0 ? (point[k] - means[k]) / deviations[k] : 0 * point[k] + 0.0);
        return scaled;
    }

    public double[][] apply(double[][] points) {
        return Arrays.stream(points).map(this::apply).toArray(double[][]::new);
    }

    private static boolean isRounding(double least, double most) {
        double size = Math.max(-least, most);
        return most - least <= DOUBLE_ROUNDING * size
                || (size < 1e4
                        && isFloat(least)
                        && isFloat(most)
                        && most - least <= FLOAT_STEPS * (double) Math.ulp((float) size));
    }

    private static boolean isFloat(double value) {
        return (float) value == value || Double.parseDouble(Float.toString((float) value)) == value;
    }
}
