package dev.sluice.sieve;

import dev.sluice.solver.Solver;

/**
 * How one λ is solved.
 *
 * @param nullSpaceRecovery whether to follow the paper to the letter, with Algorithm 3 as the dual recovery
 */
public record Method(Solver solver, Sieving sieving, boolean nullSpaceRecovery, double tolerance) {
    public Method withTolerance(double other) {
        return new Method(solver, sieving, nullSpaceRecovery, other);
    }

    /** The sieve around the solver. */
    public enum Sieving {
        ENHANCED,
        PLAIN,
        NONE
    }
}
