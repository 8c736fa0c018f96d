package dev.sluice.solver;

import dev.sluice.graph.Parallel;
import dev.sluice.graph.Partition;

/** {@link Sweeps} over a whole problem. They start SSNAL, and they give a cold sieve its I⁰. */
public final class Presolve {
    private static final int FIRST_RUN = 10;
    private static final int LEAST_SWEEPS = 40;
    private static final int SMALL_GRAPH_SWEEPS = 100;
    private static final int MOST_SWEEPS = 5000;
    private static final int EDGES_PER_SWEEP = 10;
    /** A run that shrinks the gap so many times is fast. */
    private static final double FAST = 4;
    /** A run that raises D by less than this share of the allowed gap has left the rest to Newton steps. */
    private static final double NEGLIGIBLE_GAIN = 0.1;

    /** Times λ over the typical edge's own λ. */
    private static final double FIRST_STRETCH = 0.04;

    private static final double MOST_STRETCH = 1e4;
    private static final double RELAXATION = 1.25;
    private static final int SWEEPS_PER_RELAXATION = 3;
    private static final int SETTLING_SWEEPS = 30;
    /** A float resolves about this share of the points' scatter. */
    private static final double FLOAT_RESOLUTION = 1e-12;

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
     * Sweeps in ever longer runs, for as long as that beats Newton steps: while the gap falls fast, or while the dual
     * still has far to go. The larger the graph, the more sweeps a Newton step costs.
     */
    Solution whileFast(Solution start, EdgeSchedule schedule, double tolerance) {
        Solution best = start;
        Solution last = start;
        int worthwhile = Math.max(SMALL_GRAPH_SWEEPS, problem.edges().count() / EDGES_PER_SWEEP);
        boolean fast = true;
        for (int run = FIRST_RUN, total = 0; fast && !best.meets(tolerance) && !budget.exhausted(); run *= 2) {
            load(best.allowedGap(tolerance));
            advance(run);
            sweeps.store(problem, dual);
            total += run;
            Solution found = DualityGap.implied(problem, dual, schedule);
            double gain = (found.objective() - found.gap()) - (last.objective() - last.gap());
            fast = total < MOST_SWEEPS
                    && (found.gap() < best.gap() / FAST
                            || total < LEAST_SWEEPS
                            || (total < worthwhile && gain > NEGLIGIBLE_GAIN * best.allowedGap(tolerance)));
            best = best.orBetter(found);
            last = found;
        }
        return best;
    }

    /**
     * Finds a first dual from zero. On dense data the flows are far larger than the distances that drive them, and would
     * take thousands of sweeps to build up. So the data is stretched until its edges saturate at once, which is the
     * problem at a smaller λ, and relaxes to its true size while the sweeps go on.
     */
    public void fromZero() {
        double typical = problem.typicalLambda();
        double stretch = Math.max(1, Math.min(MOST_STRETCH, FIRST_STRETCH * problem.lambda() / typical));
        double[] centre = load(roughGap(typical));
        sweeps.stretch(problem, centre, stretch - 1);
        while (stretch > 1 && !budget.exhausted()) {
            advance(SWEEPS_PER_RELAXATION);
            double next = Math.max(1, stretch / RELAXATION);
            sweeps.stretch(problem, centre, next - stretch);
            stretch = next;
        }
        sweeps.restart();
        settle();
    }

    /** Improves a dual until it predicts the fused edges well. */
    public void fromGuess() {
        load(roughGap(problem.typicalLambda()));
        settle();
    }

    /** A gap at which points are placed to within a hundredth of a typical edge. */
    private double roughGap(double typicalLambda) {
        return 1e-4 * problem.nodeCount() * typicalLambda * typicalLambda;
    }

    private void settle() {
        advance(SETTLING_SWEEPS);
        sweeps.store(problem, dual);
    }

    /** Loads the dual in the precision that resolves the given gap, and returns the points' mean. */
    private double[] load(double gap) {
        Moments moments = Moments.of(problem, whole, dual.flow(), Parallel.SERIAL);
        sweeps.load(problem, dual, moments.means().values(), gap, gap < FLOAT_RESOLUTION * moments.scatter()[0]);
        return moments.means().values();
    }

    private void advance(int count) {
        for (int sweep = 0; sweep < count && !budget.exhausted(); sweep++) {
            sweeps.advance();
            budget.spend(1);
        }
    }
}
