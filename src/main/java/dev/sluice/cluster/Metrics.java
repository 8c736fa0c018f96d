package dev.sluice.cluster;

import dev.sluice.groups.engine.Work;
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

    private final Work work;

    Metrics(Work work) {
        this.work = work;
    }

    /** False if {@link Goal#find} compared only nearby pairs; see {@link Options#withExactNeighbors}. */
    public boolean exactNeighbors() {
        return work.exactNeighbors;
    }

    /** Whether the work began from an earlier solution. */
    public boolean warmStart() {
        return work.warmStart;
    }

    public List<Round> rounds() {
        return work.rounds.stream()
                .map(round -> new Round(round.nodes(), round.edges(), round.fusedEdges(), round.violations()))
                .toList();
    }

    /** The full graph's nodes: the distinct points. */
    public int nodes() {
        return work.nodes;
    }

    public int edges() {
        return work.edges;
    }

    /** What {@link Options#withIterationLimit} limits. */
    public long iterations() {
        return work.iterations;
    }

    public long newtonSteps() {
        return work.newtonSteps;
    }

    public long cgSteps() {
        return work.cgSteps;
    }

    /** The iterations of dual recovery, in passes over all the edges. */
    public double recoveryPasses() {
        return work.recoveryPasses;
    }

    /** Building or updating the graph, which counts toward the first result that uses it. */
    public double graphSeconds() {
        return work.graphNanos / 1e9;
    }

    /** Finding the starting dual and I⁰. */
    public double startSeconds() {
        return work.startNanos / 1e9;
    }

    /** Building and solving the reduced problems. */
    public double reducedSeconds() {
        return work.reducedNanos / 1e9;
    }

    /** Dual recovery, certificates and sieving. */
    public double recoverySeconds() {
        return work.recoveryNanos / 1e9;
    }

    /** All four phases. */
    public double seconds() {
        return (work.graphNanos + work.startNanos + work.reducedNanos + work.recoveryNanos) / 1e9;
    }
}
