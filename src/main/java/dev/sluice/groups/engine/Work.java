package dev.sluice.groups.engine;

import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.incremental.LiveSieve;
import dev.sluice.solve.sieve.Round;
import java.util.List;
import java.util.Optional;

/** The work behind one result, as it adds up. Nothing changes it once it is published. */
public final class Work {
    public boolean warmStart;
    public boolean exactNeighbors = true;
    public List<Round> rounds = List.of();
    public int nodes;
    public int edges;
    public long iterations;
    public long newtonSteps;
    public long cgSteps;
    public double recoveryPasses;
    public long graphNanos;
    public long startNanos;
    public long reducedNanos;
    public long recoveryNanos;
    private int solves;

    void count(Budget budget, boolean warm, List<Round> lastRounds, int nodeCount, int edgeCount) {
        warmStart = solves++ == 0 ? warm : warmStart;
        rounds = lastRounds;
        nodes = nodeCount;
        edges = edgeCount;
        iterations += budget.iterations();
        newtonSteps += budget.newtonSteps();
        cgSteps += budget.cgSteps();
    }

    /** A live solve that took so long, whether or not it had a result. */
    void count(Budget budget, LiveSieve live, Optional<LiveSieve.Result> result, long nanos) {
        count(
                budget,
                true,
                result.map(LiveSieve.Result::rounds).orElse(List.of()),
                live.graph().nodeCount(),
                live.graph().edges().count());
        long reduced = result.map(LiveSieve.Result::reducedNanos).orElse(0L);
        recoveryPasses += result.map(LiveSieve.Result::passes).orElse(0.0);
        reducedNanos += reduced;
        recoveryNanos += nanos - reduced;
    }
}
