package dev.sluice.solve.problem;

import dev.sluice.core.graph.Partition;
import dev.sluice.core.graph.Points;

/**
 * Clusters and their centroids, with a certificate.
 *
 * @param objective F at exactly these centroids
 * @param gap F − D for some feasible dual Z
 */
public record Solution(Partition clusters, Points centroids, double objective, double gap) {
    /** (F − D) / (F + D), or 0 when F is 0. Z = 0 is feasible too and has D = 0, so this is at most 1. */
    public double relativeGap() {
        return relativeGap(objective, gap);
    }

    public static double relativeGap(double objective, double gap) {
        return objective == 0 ? 0 : Math.min(gap, objective) / (objective + Math.max(0, objective - gap));
    }

    public boolean meets(double tolerance) {
        return relativeGap() <= tolerance;
    }

    /** The largest F − D that meets the tolerance. */
    public double allowedGap(double tolerance) {
        return 2 * tolerance * objective / (1 + tolerance);
    }

    /** The one with the smaller relative gap; this one if the other's is not a number. */
    public Solution orBetter(Solution other) {
        return other.relativeGap() <= relativeGap() ? other : this;
    }
}
