package dev.sluice.groups.engine;

import dev.sluice.neighbors.embedding.Wide;
import dev.sluice.neighbors.exact.GraphRule;
import dev.sluice.solve.problem.Norm;
import dev.sluice.solve.sieve.Method;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;

/**
 * The library's options, in the terms of the code behind it.
 *
 * @param adaptive whether the weights are; empty leaves that to the goal
 * @param method gives each search a solver of its own
 * @param exact whether to compare all pairs even of much wide data
 */
public record Recipe(
        int neighbors,
        OptionalDouble phi,
        boolean connect,
        Optional<Boolean> adaptive,
        boolean exact,
        Norm norm,
        Supplier<Method> method,
        int minSize,
        int threads,
        long iterationLimit,
        long limitNanos) {
    GraphRule rule(boolean otherwiseAdaptive) {
        return new GraphRule(neighbors, phi, connect, adaptive.orElse(otherwiseAdaptive));
    }

    /** Whether {@code find} may solve rows of this dimension on fewer coordinates. */
    boolean mayBeWide(int dimension) {
        return Wide.isPossible(dimension) && adaptive.orElse(true);
    }

    /** Whether {@code find} has the same graph by both. Its φ is only a unit. */
    boolean findsAlike(Recipe other) {
        return neighbors == other.neighbors
                && adaptive.orElse(true).equals(other.adaptive.orElse(true))
                && exact == other.exact
                && norm == other.norm
                && (adaptive.orElse(true) || phi.isEmpty() || phi.equals(other.phi));
    }

    boolean sameGraph(Recipe other) {
        return rule(false).sameNeighbors(other.rule(false));
    }

    /** With the φ that a graph has fixed. */
    Recipe pinnedTo(GraphRule used) {
        return phi.isPresent()
                ? this
                : new Recipe(
                        neighbors,
                        used.phi(),
                        connect,
                        adaptive,
                        exact,
                        norm,
                        method,
                        minSize,
                        threads,
                        iterationLimit,
                        limitNanos);
    }

    /** With so much of the time limit used up. */
    Recipe after(long nanos) {
        return new Recipe(
                neighbors,
                phi,
                connect,
                adaptive,
                exact,
                norm,
                method,
                minSize,
                threads,
                iterationLimit,
                Math.max(1, limitNanos - nanos));
    }

    Recipe onOneThread() {
        return new Recipe(
                neighbors, phi, connect, adaptive, exact, norm, method, minSize, 1, iterationLimit, limitNanos);
    }
}
