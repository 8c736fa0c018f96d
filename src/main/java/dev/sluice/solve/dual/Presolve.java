package dev.sluice.solve.dual;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Partition;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.Moments;
import dev.sluice.solve.problem.Problem;

/** {@link Sweeps} over a whole problem. They give a sieve its I⁰ where no solution does. */
public final class Presolve {
    /** Times λ over the typical edge's own λ. */
    private static final double FIRST_STRETCH = 0.04;

    private static final double MOST_STRETCH = 1e4;
    private static final double RELAXATION = 1.25;
    private static final int SWEEPS_PER_RELAXATION = 3;
    private static final int SETTLING_SWEEPS = 30;

    private final Problem problem;
    private final Dual dual;
    private final Budget budget;
    private final Partition whole;
    private final Sweeps sweeps;

    public Presolve(Problem problem, Dual dual, Sweeps sweeps, Budget budget) {
        this.problem = problem;
        whole = Partition.whole(problem.nodeCount());
        this.dual = dual;
        this.sweeps = sweeps;
        this.budget = budget;
        sweeps.select(problem, whole, 0, budget.parallel());
    }

    /**
     * Finds a first dual from zero. On dense data the flows are far larger than the distances that drive them, and would
     * take thousands of sweeps to build up. So the data is stretched until its edges saturate at once, which is the
     * problem at a smaller λ, and relaxes to its true size while the sweeps go on.
     */
    public void fromZero() {
        double typical = problem.typicalLambda();
        double stretch = Math.max(1, Math.min(MOST_STRETCH, FIRST_STRETCH * problem.lambda() / typical));
        double[] centre = load();
        sweeps.stretch(problem, centre, stretch - 1);
        while (stretch > 1 && !budget.exhausted()) {
            sweeps.advance(SWEEPS_PER_RELAXATION, budget);
            double next = Math.max(1, stretch / RELAXATION);
            sweeps.stretch(problem, centre, next - stretch);
            stretch = next;
        }
        sweeps.restart();
        settle();
    }

    /** Improves a dual until it predicts the fused edges well. */
    public void fromGuess() {
        load();
        settle();
    }

    private void settle() {
        sweeps.advance(SETTLING_SWEEPS, budget);
        sweeps.store(problem, dual);
    }

    /** Loads the dual so as to place points to within a hundredth of a typical edge, and returns their mean. */
    private double[] load() {
        double gap = 1e-4 * problem.nodeCount() * Math.pow(problem.typicalPull(), 2);
        Moments moments = Moments.of(problem, whole, dual.flow(), Parallel.SERIAL);
        sweeps.load(
                problem, dual, moments.means().values(), gap, Sweeps.Precision.resolving(gap / moments.totalScatter()));
        return moments.means().values();
    }
}
