package dev.sluice.cluster;

import dev.sluice.core.graph.Matrix;
import dev.sluice.core.graph.Points;
import dev.sluice.core.graph.Space;
import dev.sluice.groups.engine.DataRows;
import java.util.Arrays;
import java.util.Iterator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks the caller's points and weights, and copies them into the space in which the metric is the straight distance. */
final class Input {
    private static final double LEAST_SPREAD = 1e-150;
    private static final double LARGEST_WEIGHT = 1e15;

    private Input() {}

    static DataRows rows(double[][] points, double @Nullable [] weights, Options.Metric metric) {
        checkShape(points.length, points.length == 0 ? 0 : points[0].length);
        int dimension = points[0].length;
        Matrix placed = Matrix.of(
                points.length,
                row -> placed(points[row], row, dimension, metric).clone());
        return checked(placed, weights);
    }

    /** The rows themselves are kept, unless the metric moves them. */
    static DataRows shared(float[][] points, double @Nullable [] weights, Options.Metric metric) {
        checkShape(points.length, points.length == 0 ? 0 : points[0].length);
        if (metric == Options.Metric.GEO) {
            return rows(Matrix.of(points).doubles(), weights, metric);
        }
        Matrix given = Matrix.of(points);
        float[][] placed = points.clone();
        for (int row = 0; row < points.length; row++) {
            if (metric != Options.Metric.EUCLIDEAN
                    || points[row].length != points[0].length
                    || !Double.isFinite(given.largest(row))) {
                placed[row] = Matrix.rounded(placed(Matrix.widened(points[row]), row, points[0].length, metric));
            }
        }
        return checked(Matrix.of(placed), weights);
    }

    private static void checkShape(int count, int dimension) {
        Options.require(count > 0, "the number of points must be at least 1", 0);
        Options.require(dimension > 0, "the number of coordinates must be at least 1", 0);
    }

    private static DataRows checked(Matrix points, double @Nullable [] weights) {
        Options.require(
                weights == null || weights.length == points.count(),
                "the number of weights must be " + points.count(),
                weights == null ? 0 : weights.length);
        DataRows rows = new DataRows(points, weights == null ? new double[0] : checked(weights.clone()));
        checkSpread(IntStream.range(0, points.count()).mapToObj(points::row));
        return rows;
    }

    static void checkWeights(double[] weights) {
        for (double weight : weights) {
            Options.require(
                    weight >= 1 / LARGEST_WEIGHT && weight <= LARGEST_WEIGHT,
                    "a weight must be from 1e-15 to 1e15",
                    weight);
        }
    }

    /** Weights that are all 1 are none. */
    private static double[] checked(double[] weights) {
        checkWeights(weights);
        return Arrays.stream(weights).allMatch(weight -> weight == 1) ? new double[0] : weights;
    }

    /** Points that all lie closer than this have squared distances of 0, and any clustering of them would seem optimal. */
    static void checkSpread(Stream<double[]> points) {
        double widest = 0;
        Iterator<double[]> rest = points.iterator();
        double[] first = rest.next();
        while (widest < LEAST_SPREAD && rest.hasNext()) {
            double[] point = rest.next();
            for (int k = 0; k < first.length; k++) {
                widest = Math.max(widest, Math.abs(point[k] - first[k]));
            }
        }
        if (widest > 0 && widest < LEAST_SPREAD) {
            throw new IllegalArgumentException("the points differ by at most " + widest
                    + ", which is too little to square; scale them up to 1e-150 or more");
        }
    }

    /** The given rows, in a space of this dimension. */
    static Points copy(double[][] points, int[] rows, int dimension, Options.Metric metric) {
        Points copy = Points.zeros(rows.length, dimension);
        for (int i = 0; i < rows.length; i++) {
            double[] point = placed(points[rows[i]], rows[i], dimension, metric);
            for (int k = 0; k < dimension; k++) {
                // Adding 0 turns −0.0 into 0.0.
                copy.values()[i * dimension + k] = point[k] + 0.0;
            }
        }
        return copy;
    }

    static double[] placed(double[] point, int row, int dimension, Options.Metric metric) {
        if (point.length != (metric == Options.Metric.GEO ? 2 : dimension)) {
            throw new IllegalArgumentException("point " + row + " has " + point.length + " coordinates, but "
                    + (metric == Options.Metric.GEO
                            ? "a place is a latitude and a longitude"
                            : "the dimension of the others is " + dimension));
        }
        for (double value : point) {
            if (!(Math.abs(value) <= Clusterer.LARGEST_COORDINATE)) {
                throw new IllegalArgumentException(
                        "point " + row + " has the coordinate " + value + "; it must be within ±1e100");
            }
        }
        try {
            return Space.valueOf(metric.name()).place(point);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("point " + row + ": " + e.getMessage(), e);
        }
    }
}
