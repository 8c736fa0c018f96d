package dev.sluice.solver;

import dev.sluice.flow.Budget;
import dev.sluice.problem.Dual;
import dev.sluice.problem.Problem;
import dev.sluice.problem.Solution;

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
