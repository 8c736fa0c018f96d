package dev.sluice.solve.sieve;

import dev.sluice.solve.problem.Solution;
import java.util.List;

/**
 * The best solution for one λ, and the work it took.
 *
 * @param recoveryPasses dual recovery, in passes over the full graph's edges
 * @param startNanos the time to find the starting dual and I⁰
 * @param reducedNanos the time to build and solve the reduced problems
 * @param recoveryNanos the time for dual recovery, certificates and sieving
 */
public record Outcome(
        Solution solution,
        boolean warm,
        List<Round> rounds,
        double recoveryPasses,
        long startNanos,
        long reducedNanos,
        long recoveryNanos) {}
