package dev.sluice.solve.sieve;

import dev.sluice.core.graph.Partition;
import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.Problem;

/**
 * Dual recovery: with Z fixed between clusters, looks for z_l inside them that balance every node. What is left
 * unbalanced is the scatter of A − M⁻¹BᵀZ within the clusters, and is part of the duality gap.
 */
public interface Recovery {
    /** The outcome of one recovery. */
    interface Attempt {
        /** Passes over the full graph's edges that the work amounts to. */
        double passes();

        /** The components of I without the violations J. To be called before the dual changes again. */
        Partition withoutViolations();
    }

    /**
     * Improves the dual, keeping it feasible.
     *
     * @param excess by how much the gap must fall
     * @param effort 0 at first; each step up doubles the iterations allowed
     */
    Attempt recover(Problem problem, Partition clusters, Dual dual, double excess, int effort, Budget budget);
}
