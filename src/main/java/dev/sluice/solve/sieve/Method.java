package dev.sluice.solve.sieve;

import dev.sluice.solve.solver.Solver;

/**
 * How one λ is solved.
 *
 * @param nullSpaceRecovery whether to follow the paper to the letter, with Algorithm 3 as the dual recovery
 * @param settlesDoubts whether the partition matters, and not the objective alone; see {@link Doubts}
 */
public record Method(
        Solver solver, Sieving sieving, boolean nullSpaceRecovery, double tolerance, boolean settlesDoubts) {
    public Method(Solver solver, Sieving sieving, boolean nullSpaceRecovery, double tolerance) {
        this(solver, sieving, nullSpaceRecovery, tolerance, true);
    }

    public Method withTolerance(double other) {
        return new Method(solver, sieving, nullSpaceRecovery, other, settlesDoubts);
    }

    public Method leavingDoubts() {
        return new Method(solver, sieving, nullSpaceRecovery, tolerance, false);
    }

    /** The sieve around the solver. */
    public enum Sieving {
        ENHANCED,
        PLAIN,
        NONE
    }
}
