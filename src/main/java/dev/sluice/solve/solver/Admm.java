package dev.sluice.solve.solver;

import dev.sluice.core.compute.Vectors;
import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.linear.LaplacianFactor;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.DualityGap;
import dev.sluice.solve.problem.EdgeSchedule;
import dev.sluice.solve.problem.Multiplier;
import dev.sluice.solve.problem.NodeLoops;
import dev.sluice.solve.problem.Problem;
import dev.sluice.solve.problem.Solution;
import org.jspecify.annotations.Nullable;

/**
 * The alternating direction method of multipliers (Chi and Lange), with one sparse Cholesky factor of M + σBᵀB.
 *
 * <p>Y is eliminated: the Y-step and the Z-step together are Z⁺ = Π(Z + σBX) and σY = Z + σBX − Z⁺, so the X-step
 * becomes (M + σBᵀB)(X⁺ − X) = −M(X − A) − Bᵀ(2Z⁺ − Z).
 */
public final class Admm implements Solver {
    private static final int CHECK_EVERY = 10;
    private static final int BALANCE_EVERY = 30;
    private static final double IMBALANCE = 10;
    private static final double PRIMAL_WEIGHT = 100;
    private static final double RELAXATION = 1.7;

    private @Nullable LaplacianFactor factor;
    private double factoredSigma;
    /** The penalty that suited the last problem. */
    private double sigma = 10;

    @Override
    public Solution solve(Problem problem, Dual dual, double tolerance, Budget budget) {
        EdgeSchedule schedule = EdgeSchedule.of(problem, budget.parallel());
        Progress progress = new Progress(DualityGap.implied(problem, dual, schedule), tolerance, budget);
        if (!progress.goesOn(0)) {
            return progress.best();
        }
        NodeLoops loops = NodeLoops.of(problem);
        Multiplier step = new Multiplier(problem, schedule, dual, sigma);
        double[] displacement = DualityGap.displacement(problem, progress.best());
        double[] gradient = problem.newNodeValues();
        double[] move = problem.newNodeValues();
        int balanceAt = BALANCE_EVERY;
        for (int iteration = 1; ; iteration++) {
            budget.spend(1);
            double change = step.evaluate(displacement);
            if (iteration % CHECK_EVERY == 0 || budget.exhausted()) {
                progress.record(DualityGap.snapped(problem, displacement, step, schedule), iteration);
                if (!progress.goesOn(iteration)) {
                    dual.copyFrom(step.next);
                    return progress.best();
                }
            }
            loops.multiply(problem.mass(), displacement, gradient);
            Vectors.add(1, step.next.flow(), gradient);
            if (iteration == balanceAt) {
                balanceAt += Math.max(BALANCE_EVERY, iteration / 4);
                loops.divide(problem.mass(), gradient, move);
                balance(PRIMAL_WEIGHT * change / sigma, Vectors.dot(gradient, move));
                step.sigma = sigma;
                step.accept();
                continue;
            }
            Vectors.add(1, step.next.flow(), gradient);
            Vectors.add(-1, step.current.flow(), gradient);
            factorFor(problem).solve(gradient, move);
            Vectors.add(-RELAXATION, move, displacement);
            relax(step.current.z(), step.next.z());
            relax(step.current.flow(), step.next.flow());
        }
    }

    private static void relax(double[] current, double[] next) {
        Vectors.combine(1 - RELAXATION, current, RELAXATION, next, current);
    }

    /** Keeps the primal and the dual residual, both squared, within sight of each other. */
    private void balance(double primal, double dual) {
        if (primal > IMBALANCE * dual) {
            sigma = Math.min(1e7, 2 * sigma);
        } else if (dual > IMBALANCE * primal) {
            sigma = Math.max(1e-3, sigma / 2);
        }
    }

    private LaplacianFactor factorFor(Problem problem) {
        if (factor == null || !factor.isFor(problem)) {
            factor = LaplacianFactor.required(problem.edges(), problem.dimension(), "ADMM");
            factoredSigma = 0;
        }
        if (factoredSigma != sigma) {
            // σ is bounded and every mass is at least 1, so the matrix is safely definite.
            factor.factor(problem.mass(), edge -> sigma);
            factoredSigma = sigma;
        }
        return factor;
    }
}
