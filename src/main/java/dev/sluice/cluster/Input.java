package dev.sluice.cluster;

import dev.sluice.graph.Points;
import dev.sluice.graph.RowSet;
import dev.sluice.graph.Space;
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

    static RowSet rows(double[][] points, double @Nullable [] weights, Options.Metric metric) {
        Options.require(points.length > 0, "the number of points must be at least 1", 0);
        Options.require(points[0].length > 0, "the number of coordinates must be at least 1", 0);
        Options.require(
                weights == null || weights.length == points.length,
                "the number of weights must be " + points.length,
                weights == null ? 0 : weights.length);
        RowSet rows = RowSet.of(
                copy(
                        points,
                        IntStream.range(0, points.length).toArray(),
                        metric == Options.Metric.GEO ? 3 : points[0].length,
                        metric),
                weights == null ? new double[0] : checked(weights.clone()));
        checkSpread(IntStream.range(0, rows.count()).mapToObj(rows.nodes()::row));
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
