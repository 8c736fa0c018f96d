package dev.sluice.cluster;

import dev.sluice.groups.engine.LastingClusters;

/**
 * Picks one clustering from a path: the one whose large clusters last over the widest range of log λ. A large cluster
 * holds at least 2% of the points; there must be two or more, holding at least half of the points.
 */
public final class Stability {
    private final LastingClusters lasting = new LastingClusters();

    /** Notes the cluster sizes at the next λ, in ascending order. */
    public void add(double lambda, int[] sizes) {
        lasting.add(lambda, sizes);
    }

    /** The chosen λ; the last one if no clustering had two large clusters. */
    public double mostStableLambda() {
        return lasting.mostStableLambda();
    }
}
