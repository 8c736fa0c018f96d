package dev.sluice.kafka.subjects;

import dev.sluice.core.compute.Distance;
import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Space;
import java.util.Map;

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

    /** How clearly a point belongs to this cluster, from 0 to 1, to three digits. */
    public double confidence(double[] point, long cluster) {
        Centre own = byCluster.get(cluster);
        if (own == null) {
            return 0;
        }
        double[] placed = space.place(point);
        Distance distance = Distance.forDimension(placed.length);
        double next = Double.POSITIVE_INFINITY;
        for (Map.Entry<Long, Centre> other : byCluster.entrySet()) {
            if (other.getKey() != cluster) {
                next = Math.min(next, distance.between(placed, 0, other.getValue().mean, 0, next));
            }
        }
        double ratio = Math.sqrt(squaredDistance(placed, own.mean) / next);
        return ratio < 1 ? Math.rint(1000 * (1 - ratio)) / 1000 : 0;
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
