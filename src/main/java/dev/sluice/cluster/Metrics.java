package dev.sluice.cluster;

import java.util.List;

/**
 * The work behind one result. Where a search solved several λ for it, counts and times cover them all, and the rounds
 * are those of the last.
 */
public final class Metrics {
    /**
     * One sieving round.
     *
     * @param nodes the nodes of the reduced problem
     * @param edges the edges of the reduced problem
     * @param fusedEdges the size of I, the edges held fused
     * @param violations how many edges left I after this round
     */
    public record Round(int nodes, int edges, int fusedEdges, int violations) {}

    boolean warmStart;
    List<Round> rounds = List.of();
    int solves;
    int nodes;
    int edges;
    long iterations;
    long newtonSteps;
    long cgSteps;
    double recoveryPasses;
    long graphNanos;
    long startNanos;
    long reducedNanos;
    long recoveryNanos;

    Metrics() {}

    /** Whether the work began from an earlier solution. */
    public boolean warmStart() {
        return warmStart;
    }

    public List<Round> rounds() {
        return rounds;
    }

    /** The full graph's nodes: the distinct points. */
    public int nodes() {
        return nodes;
    }

    public int edges() {
        return edges;
    }

    /** What {@link Options#withIterationLimit} limits. */
    public long iterations() {
        return iterations;
    }

    public long newtonSteps() {
        return newtonSteps;
    }

    public long cgSteps() {
        return cgSteps;
    }

    /** The iterations of dual recovery, in passes over all the edges. */
    public double recoveryPasses() {
        return recoveryPasses;
    }

    /** Building or updating the graph, which counts toward the first result that uses it. */
    public double graphSeconds() {
        return graphNanos / 1e9;
    }

    /** Finding the starting dual and I⁰. */
    public double startSeconds() {
        return startNanos / 1e9;
    }

    /** Building and solving the reduced problems. */
    public double reducedSeconds() {
        return reducedNanos / 1e9;
    }

    /** Dual recovery, certificates and sieving. */
    public double recoverySeconds() {
        return recoveryNanos / 1e9;
    }

    /** All four phases. */
    public double seconds() {
        return nanos() / 1e9;
    }

    long nanos() {
        return graphNanos + startNanos + reducedNanos + recoveryNanos;
    }
}
