package dev.sluice.solve.solver;

import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Edges;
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
 * The semismooth Newton augmented Lagrangian method (Sun, Toh and Yuan). Like theirs it has a first-order phase that
 * finds a starting point; here that is {@link SweepPhase}.
 */
public final class Ssnal implements Solver {
    /** σ is a mass, so these do not depend on the data's scale. */
    private static final double FIRST_SIGMA = 100;

    private static final double SIGMA_GROWTH = 5;
    private static final double LAST_SIGMA = 1e9;
    private static final int MOST_NEWTON_STEPS = 40;
    private static final int MOST_IDLE_ROUNDS = 12;
    /** A factor with more entries for each edge than this costs more than the CG steps it saves. */
    private static final long MOST_FILL = 20;

    private static final double CG_REDUCTION = 0.1;

    private @Nullable Edges analysed;
    private @Nullable LaplacianFactor factor;

    @Override
    public Solution solve(Problem problem, Dual dual, double tolerance, Budget budget) {
        EdgeSchedule schedule = EdgeSchedule.of(problem, budget.parallel());
        Solution given = DualityGap.implied(problem, dual, schedule);
        Solution start = given.meets(tolerance)
                ? given
                : budget.workspace()
                        .use(tools -> new SweepPhase(problem, dual, schedule, tools.sweeps(), budget)
                                .improve(given, tolerance));
        return start.meets(tolerance) || budget.exhausted()
                ? start
                : newtonPhase(problem, dual, start, tolerance, budget);
    }

    /** The augmented Lagrangian loop, from a dual and the best solution known. */
    Solution newtonPhase(Problem problem, Dual dual, Solution start, double tolerance, Budget budget) {
        EdgeSchedule schedule = EdgeSchedule.of(problem, budget.parallel());
        Multiplier step = new Multiplier(problem, schedule, dual, FIRST_SIGMA);
        InnerProblem inner = new InnerProblem(
                problem,
                step,
                new NewtonSystem(problem, step, factorFor(problem)),
                DualityGap.displacement(problem, DualityGap.implied(problem, dual, schedule)));
        Solution best = start;
        for (int idle = 0; !best.meets(tolerance) && idle < MOST_IDLE_ROUNDS && !budget.exhausted(); ) {
            int newtonSteps = inner.minimise(0.1 * best.allowedGap(tolerance), budget);
            Solution found = DualityGap.snapped(problem, inner.displacement, step, schedule);
            if (!Double.isFinite(found.gap())) {
                break;
            }
            step.accept();
            budget.spend(1);
            idle = found.gap() < 0.9 * best.gap() ? 0 : idle + 1;
            best = best.orBetter(found);
            if (newtonSteps < MOST_NEWTON_STEPS / 2) {
                step.sigma = Math.min(LAST_SIGMA, SIGMA_GROWTH * step.sigma);
            } else if (newtonSteps == MOST_NEWTON_STEPS) {
                step.sigma /= 2;
            }
        }
        step.storeIn(dual);
        return best;
    }

    private @Nullable LaplacianFactor factorFor(Problem problem) {
        Edges edges = problem.edges();
        if (analysed == null || analysed.from() != edges.from()) {
            analysed = edges;
            long allowed = Math.min(
                    MOST_FILL * (edges.count() + edges.nodeCount()),
                    Runtime.getRuntime().maxMemory() / 128);
            factor =
                    LaplacianFactor.analyse(edges, problem.dimension(), allowed).orElse(null);
        }
        return factor;
    }

    /** Minimises the augmented Lagrangian over X. Its gradient is M(X − A) + BᵀΠ(Z + σBX). */
    private static final class InnerProblem {
        private final Problem problem;
        private final Multiplier step;
        private final NewtonSystem system;
        private final NodeLoops loops;
        private final double[] displacement;
        private final double[] gradient;
        private final double[] direction;
        private final double[] scaled;
        private double multiplierChange;

        InnerProblem(Problem problem, Multiplier step, NewtonSystem system, double[] displacement) {
            this.problem = problem;
            this.step = step;
            this.system = system;
            this.displacement = displacement;
            loops = NodeLoops.of(problem);
            gradient = problem.newNodeValues();
            direction = problem.newNodeValues();
            scaled = problem.newNodeValues();
        }

        /** Takes Newton steps until the gradient is small beside the multiplier's step; returns how many. */
        int minimise(double negligible, Budget budget) {
            evaluate();
            int steps = 0;
            for (; steps < MOST_NEWTON_STEPS && !budget.exhausted(); steps++) {
                loops.divide(problem.mass(), gradient, scaled);
                double error = Vectors.dot(gradient, scaled) / 2;
                if (!(error > Math.max(negligible, multiplierChange / (2 * step.sigma)))) {
                    break;
                }
                budget.spendNewtonStep(system.solve(gradient, CG_REDUCTION, direction, budget));
                searchLine();
            }
            return steps;
        }

        /**
         * Takes the full step unless it overshoots, and otherwise finds where the slope is near 0 by regula falsi.
         * Slopes keep their digits near the optimum, where Armijo's differences of values do not.
         */
        private void searchLine() {
            double initial = Vectors.dot(gradient, direction);
            double low = 0;
            double lowSlope = initial;
            double high = 1;
            double length = 1;
            double slope = move(1);
            double highSlope = slope;
            for (int trial = 0; trial < 20 && initial < 0 && highSlope > 0; trial++) {
                if (slope <= -0.1 * initial && slope >= 0.3 * initial) {
                    return;
                }
                double next = low + (high - low) * lowSlope / (lowSlope - highSlope);
                slope = move(next - length);
                length = next;
                if (slope < 0) {
                    low = next;
                    lowSlope = slope;
                    highSlope /= 2;
                } else {
                    high = next;
                    highSlope = slope;
                    lowSlope /= 2;
                }
            }
        }

        private double move(double length) {
            Vectors.add(length, direction, displacement);
            evaluate();
            return Vectors.dot(gradient, direction);
        }

        private void evaluate() {
            multiplierChange = step.evaluate(displacement);
            loops.multiply(problem.mass(), displacement, gradient);
            Vectors.add(1, step.next.flow(), gradient);
        }
    }
}
