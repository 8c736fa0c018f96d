package dev.sluice.solve.solver;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Partition;
import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.dual.Sweeps;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.DualityGap;
import dev.sluice.solve.problem.EdgeSchedule;
import dev.sluice.solve.problem.Moments;
import dev.sluice.solve.problem.Norm;
import dev.sluice.solve.problem.Polish;
import dev.sluice.solve.problem.Problem;
import dev.sluice.solve.problem.Solution;

/** SSNAL's first phase: {@link Sweeps} over the whole problem, for as long as they beat Newton steps. */
final class SweepPhase {
    private static final int LEAST_RUN = 10;
    private static final int SMALL_GRAPH_SWEEPS = 200;
    private static final int MOST_SWEEPS = 5000;
    /** The larger the graph, the more sweeps a Newton step costs. */
    private static final int EDGES_PER_SWEEP = 4;
    /** Between clusters most modes are stiff, and ring unless the momentum is damped more than within one. */
    private static final double FRICTION = 4;
    /** The gap falls as about this power of the number of sweeps. */
    private static final double USUAL_ORDER = 2.7;
    /** A gap that falls as this power or more is worth more sweeps on any graph. */
    private static final double FAST_ORDER = 2;
    /** About how many times smaller {@link Polish} makes the gap. */
    private static final double POLISH_GAIN = 3;
    /** Over a few hundred sweeps, floats drift by about this share of the points' scatter. */
    private static final double FLOAT_DRIFT = 1e-8;
    /** Once drift is this share of the gap, the sweeps start afresh in the next higher precision. */
    private static final double MOST_DRIFT = 0.2;

    private final Problem problem;
    private final Dual dual;
    private final EdgeSchedule schedule;
    private final Sweeps sweeps;
    private final Budget budget;
    private final Moments moments;
    private final double[] flow;

    SweepPhase(Problem problem, Dual dual, EdgeSchedule schedule, Sweeps sweeps, Budget budget) {
        this.problem = problem;
        this.dual = dual;
        this.schedule = schedule;
        this.sweeps = sweeps;
        this.budget = budget;
        Partition whole = Partition.whole(problem.nodeCount());
        moments = Moments.of(problem, whole, dual.flow(), Parallel.SERIAL);
        flow = problem.newNodeValues();
        sweeps.select(problem, whole, 0, budget.parallel());
    }

    Solution improve(Solution start, double tolerance) {
        int worthwhile = Math.max(SMALL_GRAPH_SWEEPS, problem.edges().count() / EDGES_PER_SWEEP);
        double resolution = start.allowedGap(tolerance) / moments.totalScatter();
        Sweeps.Precision precision = Sweeps.Precision.resolving(resolution);
        if (precision == Sweeps.Precision.SINGLE && resolution < FLOAT_DRIFT) {
            precision = Sweeps.Precision.STEADY;
        }
        load(start.allowedGap(tolerance), precision);
        Solution best = start;
        boolean polished = false;
        for (int done = 0; done < MOST_SWEEPS && !best.meets(tolerance) && !budget.exhausted(); ) {
            double allowed = best.allowedGap(tolerance);
            int run = nextRun(done, best.gap() / allowed / (polished ? 1 : POLISH_GAIN));
            Solution found = sweep(run);
            if (precision != Sweeps.Precision.DOUBLE && drift() > MOST_DRIFT * found.gap()) {
                precision = precision.higher();
                load(allowed, precision);
            } else if (precision == Sweeps.Precision.STEADY) {
                sweeps.correctDrift(problem, dual, moments.means().values());
            }
            polished = problem.norm() == Norm.L2 && found.gap() < 2 * POLISH_GAIN * allowed;
            if (polished && !found.meets(tolerance)) {
                found = found.orBetter(Polish.of(problem, found, dual, schedule.parallel()));
            }
            boolean fast = found.gap() < best.gap() * Math.pow((double) done / (done + run), FAST_ORDER);
            best = best.orBetter(found);
            done += run;
            if (done >= worthwhile && !fast) {
                break;
            }
        }
        return best;
    }

    private void load(double gap, Sweeps.Precision precision) {
        sweeps.load(problem, dual, moments.means().values(), gap, precision);
        // Far below the λ at which edges fuse, all modes are stiff.
        double stiffness = problem.typicalLambda() / (3 * problem.lambda());
        sweeps.setFriction(FRICTION * Math.max(1, Math.min(3, stiffness)));
    }

    /** The sweeps until the gap is next worth checking, if it is so many times too large after those done. */
    private static int nextRun(int done, double excess) {
        double needed = done * (Math.pow(excess, 1 / USUAL_ORDER) - 1);
        return Math.max(LEAST_RUN, Math.max(done / 6, (int) Math.min(needed, done)));
    }

    private Solution sweep(int count) {
        sweeps.advance(count, budget);
        sweeps.store(problem, dual);
        sweeps.impliedFlow(problem, moments.means().values(), flow);
        return DualityGap.implied(problem, DualityGap.unsaturated(problem, dual, 0, schedule), flow, dual, schedule);
    }

    /** What the distance between the sweeps' flow and the dual's adds to the gap. */
    private double drift() {
        int d = problem.dimension();
        double sum = 0;
        for (int node = 0; node < problem.nodeCount(); node++) {
            double squared = 0;
            for (int at = node * d; at < node * d + d; at++) {
                squared += (flow[at] - dual.flow()[at]) * (flow[at] - dual.flow()[at]);
            }
            sum += squared / problem.mass()[node];
        }
        return sum / 2;
    }
}
