package dev.sluice.solve.sieve;

import dev.sluice.core.compute.Parallel;
import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.Problem;
import dev.sluice.solve.problem.Solution;

/** Solves a reduced problem to a share of the tolerance, and then more exactly for as long as there are {@link Doubts}. */
public final class ReducedSolve {
    /** The rest of the allowed gap is recovery's. */
    private static final double SHARE = 0.1;

    private static final double TIGHTENING = 30;
    private static final double TIGHTEST = 1e-12;
    /** Settling may visit so many coordinates of edges, some tens of milliseconds' worth. Fewer sweeps than the least settle nothing. */
    private static final long SETTLING_WORK = 20_000_000;

    private static final int LEAST_SETTLING = 200;

    /** At so many times the tolerance, what is going to fuse or split mostly shows. */
    private static final double ROUGH = 100;

    private ReducedSolve() {}

    /**
     * While the full problem's gap is far above that, the set I will change again. A large problem is then solved only roughly,
     * since its last digits cost most.
     */
    static Solution meanwhile(double fullGap, Problem reduced, Dual multiplier, Method method, Budget budget) {
        double rough = ROUGH * method.tolerance();
        return affordableSweeps(reduced) < LEAST_SETTLING && fullGap > TIGHTENING * rough
                ? method.solver().solve(reduced, multiplier, rough, budget)
                : of(reduced, multiplier, method, budget);
    }

    public static Solution of(Problem reduced, Dual multiplier, Method method, Budget budget) {
        return settled(reduced, multiplier, method, SHARE * method.tolerance(), budget);
    }

    static Solution settled(Problem reduced, Dual multiplier, Method method, double first, Budget budget) {
        double tolerance = first;
        Solution found = method.solver().solve(reduced, multiplier, tolerance, budget);
        long affordable = affordableSweeps(reduced);
        if (!method.settlesDoubts() || affordable < LEAST_SETTLING) {
            return found;
        }
        Budget extra = budget.share(affordable);
        while (found.meets(tolerance)
                && !found.meets(TIGHTEST)
                && !extra.exhausted()
                && isInDoubt(reduced, found, multiplier)) {
            tolerance = Math.max(TIGHTEST, found.relativeGap() / TIGHTENING);
            found = found.orBetter(method.solver().solve(reduced, multiplier, tolerance, extra));
        }
        Doubts left = Doubts.of(reduced, found);
        if (!left.manyMayBeOne(reduced, found)) {
            return found;
        }
        Solution joined = left.withCoincidentJoined(reduced, found, multiplier);
        return joined.meets(first) ? joined : found;
    }

    private static boolean isInDoubt(Problem reduced, Solution found, Dual multiplier) {
        Doubts doubts = Doubts.of(reduced, found);
        return doubts.manyMayBeOne(reduced, found)
                || doubts.loosePieces(reduced, found.clusters(), multiplier, Parallel.SERIAL)
                        .isPresent();
    }

    private static long affordableSweeps(Problem reduced) {
        return SETTLING_WORK / ((reduced.edges().count() + 1L) * reduced.dimension());
    }
}
