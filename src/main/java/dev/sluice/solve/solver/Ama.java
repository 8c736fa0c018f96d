package dev.sluice.solve.solver;

import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Edges;
import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.DualityGap;
import dev.sluice.solve.problem.EdgeSchedule;
import dev.sluice.solve.problem.Multiplier;
import dev.sluice.solve.problem.NodeLoops;
import dev.sluice.solve.problem.Problem;
import dev.sluice.solve.problem.Solution;

/** The accelerated alternating minimisation algorithm (Chi and Lange): FISTA on the dual, restarted when it rises. */
public final class Ama implements Solver {
    private static final int CHECK_EVERY = 20;

    @Override
    public Solution solve(Problem problem, Dual dual, double tolerance, Budget budget) {
        EdgeSchedule schedule = EdgeSchedule.of(problem, budget.parallel());
        Progress progress = new Progress(DualityGap.implied(problem, dual, schedule), tolerance, budget);
        if (!progress.goesOn(0)) {
            return progress.best();
        }
        NodeLoops loops = NodeLoops.of(problem);
        // The step starts from the extrapolated point; the caller's dual holds the last feasible one.
        Multiplier step = new Multiplier(problem, schedule, Dual.zero(problem), 1 / lipschitzBound(problem));
        Dual ahead = step.current;
        ahead.copyFrom(dual);
        double[] displacement = problem.newNodeValues();
        int sinceRestart = 0;
        for (int iteration = 1; progress.goesOn(iteration); iteration++) {
            budget.spend(1);
            loops.divide(problem.mass(), ahead.flow(), displacement);
            Vectors.scale(-1, displacement);
            step.evaluate(displacement);
            sinceRestart = opposesMomentum(ahead.z(), step.next.z(), dual.z()) ? 0 : sinceRestart + 1;
            double momentum = sinceRestart / (sinceRestart + 3.0);
            Vectors.combine(1 + momentum, step.next.z(), -momentum, dual.z(), ahead.z());
            Vectors.combine(1 + momentum, step.next.flow(), -momentum, dual.flow(), ahead.flow());
            dual.copyFrom(step.next);
            if (iteration % CHECK_EVERY == 0 || budget.exhausted()) {
                progress.record(DualityGap.implied(problem, step.fused(), dual.flow(), dual, schedule), iteration);
            }
        }
        return progress.best();
    }

    private static boolean opposesMomentum(double[] ahead, double[] next, double[] last) {
        double product = 0;
        for (int i = 0; i < next.length; i++) {
            product += (next[i] - ahead[i]) * (next[i] - last[i]);
        }
        return product < 0;
    }

    /** Gershgorin's bound on the largest eigenvalue of BM⁻¹Bᵀ. */
    private static double lipschitzBound(Problem problem) {
        Edges edges = problem.edges();
        double[] load = new double[problem.nodeCount()];
        for (int edge = 0; edge < edges.count(); edge++) {
            load[edges.from()[edge]] += 1 / problem.mass()[edges.from()[edge]];
            load[edges.to()[edge]] += 1 / problem.mass()[edges.to()[edge]];
        }
        double bound = Double.MIN_NORMAL;
        for (int edge = 0; edge < edges.count(); edge++) {
            bound = Math.max(bound, load[edges.from()[edge]] + load[edges.to()[edge]]);
        }
        return bound;
    }
}
