package dev.sluice.solve.solver;

import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.Problem;
import dev.sluice.solve.problem.Solution;

/** A method for one problem, full or reduced. An instance may keep work from one call for the next. */
public interface Solver {
    /**
     * Returns a solution whose relative gap meets the tolerance, or the best one found when the budget is spent or
     * rounding stops all progress.
     *
     * @param dual the starting point, which is replaced by the last iterate
     */
    Solution solve(Problem problem, Dual dual, double tolerance, Budget budget);
}
