package dev.sluice.solve.solver;

import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.problem.Solution;

/** The best solution of a first-order method so far, and whether to go on. */
final class Progress {
    private static final int PATIENCE = 5_000;

    private final double tolerance;
    private final Budget budget;
    private Solution best;
    private double gapToBeat;
    private long lastGain;

    Progress(Solution start, double tolerance, Budget budget) {
        this.tolerance = tolerance;
        this.budget = budget;
        best = start;
        gapToBeat = start.gap();
    }

    void record(Solution found, long iteration) {
        best = best.orBetter(found);
        if (found.gap() < gapToBeat) {
            gapToBeat = 0.9 * found.gap();
            lastGain = iteration;
        }
    }

    /** False once the tolerance is met, the budget is spent, or most of the iterations so far gained nothing. */
    boolean goesOn(long iteration) {
        return !best.meets(tolerance) && iteration <= 4 * lastGain + PATIENCE && !budget.exhausted();
    }

    Solution best() {
        return best;
    }
}
