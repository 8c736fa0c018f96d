package dev.sluice.kafka.subjects;

import dev.sluice.core.compute.Distance;
import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Space;
import dev.sluice.data.describe.Confidence;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;

/** Where the clusters of one result lie, in the space of the stream's metric. Immutable. */
public record Centres(Space space, Map<Long, Centre> byCluster) {
    /** The spread is the root of the mean squared distance from the mean. */
    @SuppressWarnings("ArrayRecordComponent")
    public record Centre(double[] mean, double spread, int size) {
        /** In units of this one's spread; infinite for a centre in another space. */
        double offset(Centre other) {
            return mean.length != other.mean.length
                    ? Double.POSITIVE_INFINITY
                    : Math.sqrt(squaredDistance(mean, other.mean)) / Math.max(spread, Double.MIN_NORMAL);
        }
    }

    /** How clearly each point belongs to its cluster, from 0 to 1, to three digits. */
    public List<Double> confidence(int points, IntFunction<double[]> point, IntToLongFunction cluster) {
        long[] ids = byCluster.keySet().stream().mapToLong(id -> id).sorted().toArray();
        double[][] means = Arrays.stream(ids)
                .mapToObj(id -> Objects.requireNonNull(byCluster.get(id)).mean)
                .toArray(double[][]::new);
        return IntStream.range(0, points)
                .mapToObj(at -> Math.rint(1000
                                * Confidence.of(
                                        space.place(point.apply(at)),
                                        Arrays.binarySearch(ids, cluster.applyAsLong(at)),
                                        means))
                        / 1000)
                .toList();
    }

    /**
     * Lower is nearer. A point of length 1 is a direction, and is compared with the mean's: a mean of few points is longer than one of
     * many, which says nothing of the point.
     */
    static double remoteness(double[] placed, double[] mean) {
        if (placed.length != mean.length) {
            return Double.POSITIVE_INFINITY;
        }
        return Math.abs(Vectors.dot(placed, placed) - 1) < 0.02
                ? -Vectors.dot(placed, mean) / Math.max(Math.sqrt(Vectors.dot(mean, mean)), Double.MIN_NORMAL)
                : squaredDistance(placed, mean);
    }

    static double squaredDistance(double[] x, double[] y) {
        return Distance.forDimension(x.length).between(x, 0, y, 0, Double.POSITIVE_INFINITY);
    }
}
