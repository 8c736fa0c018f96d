package dev.sluice.neighbors.embedding;

import dev.sluice.core.compute.Distance;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * Tells the points that are on no subject: even their nearest neighbours are well on the way to being unrelated points.
 */
public final class Remoteness {
    /** Of the way from a usual neighbour's distance to that of any other point. */
    private static final double WAY_TO_UNRELATED = 0.4;

    /** Where usual neighbours are hardly nearer than any other point, it takes this much more. */
    private static final double LEAST_EXCESS = 1.2;

    private final Origin origin;
    private final double usual;

    private Remoteness(Origin origin, double usual) {
        this.origin = origin;
        this.usual = usual;
    }

    /** By the sample alone, whose points are farther from each other than from their true neighbours. So it calls few points far. */
    public static Remoteness of(float[][] sample) {
        Distance distance = Distance.forDimension(sample[0].length);
        return of(
                sample,
                Arrays.stream(sample)
                        .mapToDouble(point -> Arrays.stream(sample)
                                .mapToDouble(other -> distance.between(point, other))
                                .filter(squared -> squared > 0)
                                .min()
                                .orElse(Double.POSITIVE_INFINITY))
                        .map(Math::sqrt));
    }

    /** From some of the points, and some distances to neighbours. */
    static Remoteness of(float[][] sample, DoubleStream distances) {
        double[] sorted = distances.sorted().toArray();
        return new Remoteness(Origin.of(sample), sorted[sorted.length / 2]);
    }

    /** For a point whose neighbour is at this distance. */
    public boolean isFar(float[] point, double distance) {
        if (distance <= LEAST_EXCESS * usual) {
            return false;
        }
        double offCentre = Distance.forDimension(point.length).between(point, origin.centre());
        double unrelated = Math.sqrt(offCentre + 1 / Math.pow(origin.scale(), 2));
        return distance > usual + WAY_TO_UNRELATED * (unrelated - usual);
    }
}
