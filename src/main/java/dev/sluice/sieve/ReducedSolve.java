package dev.sluice.sieve;

import dev.sluice.graph.Partition;
import dev.sluice.solver.Budget;
import dev.sluice.solver.Dual;
import dev.sluice.solver.Problem;
import dev.sluice.solver.Solution;
import java.util.Arrays;

/** How exactly a reduced problem is solved. The certificate would allow less, but it would fuse clusters that are close. */
final class ReducedSolve {
    /** Of the allowed gap. */
    private static final double SHARE_PER_NODE = 1.5e-4;

    private static final double LEAST_SHARE = 0.015;
    private static final double MOST_SHARE = 0.1;
    /** A node with this share of the mass is large: fusing two of them wrongly would mislabel many points. */
    private static final double LARGE = 0.002;
    /** How many times more exactly such a fusion is checked, on problems small enough for that to be cheap. */
    private static final double CHECK = 20;

    private static final double TIGHTEST_CHECK = 1e-12;

    private ReducedSolve() {}

    static Solution of(Problem reduced, Dual multiplier, Method method, Budget budget) {
        double share = Math.max(LEAST_SHARE, Math.min(MOST_SHARE, SHARE_PER_NODE * reduced.nodeCount()));
        double tolerance = share * method.tolerance();
        Solution found = method.solver().solve(reduced, multiplier, tolerance, budget);
        double tighter = Math.max(TIGHTEST_CHECK, tolerance / CHECK);
        boolean doubtful = share < MOST_SHARE && tighter < tolerance && !found.meets(tighter) && !budget.exhausted();
        return doubtful && fusesLarge(reduced.mass(), found.clusters())
                ? method.solver().solve(reduced, multiplier, tighter, budget)
                : found;
    }

    private static boolean fusesLarge(double[] mass, Partition clusters) {
        double large = LARGE * Arrays.stream(mass).sum();
        int[] largeMembers = new int[clusters.count()];
        for (int node = 0; node < mass.length; node++) {
            if (mass[node] >= large && ++largeMembers[clusters.labels()[node]] > 1) {
                return true;
            }
        }
        return false;
    }
}
