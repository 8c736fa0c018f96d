package dev.sluice.solve.solver;

import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Edges;
import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.linear.LaplacianFactor;
import dev.sluice.solve.problem.Multiplier;
import dev.sluice.solve.problem.NodeLoops;
import dev.sluice.solve.problem.Problem;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Solves (M + σBᵀJB)·direction = −gradient by conjugate gradients. The preconditioner replaces each J_l by its scalar
 * stand-in; where that matrix's factor would be too large, its diagonal serves.
 */
final class NewtonSystem {
    private static final int MOST_STEPS = 300;

    private final Problem problem;
    private final Multiplier step;
    private final @Nullable LaplacianFactor factor;
    private final NodeLoops loops;
    private final double[] diagonal;
    private final double[] residual;
    private final double[] preconditioned;
    private final double[] search;
    private final double[] product;
    private boolean factored;
    private double factoredSigma;
    private int stepsSinceFactor;

    NewtonSystem(Problem problem, Multiplier step, @Nullable LaplacianFactor factor) {
        this.problem = problem;
        this.step = step;
        this.factor = factor;
        loops = NodeLoops.of(problem);
        diagonal = new double[problem.nodeCount()];
        residual = problem.newNodeValues();
        preconditioned = problem.newNodeValues();
        search = problem.newNodeValues();
        product = problem.newNodeValues();
    }

    /** Reduces the residual by the given ratio, and returns the number of steps taken. */
    int solve(double[] gradient, double ratio, double[] direction, Budget budget) {
        prepare();
        Arrays.fill(direction, 0);
        Vectors.combine(-1, gradient, 0, gradient, residual);
        double size = precondition();
        double target = ratio * ratio * size;
        System.arraycopy(preconditioned, 0, search, 0, search.length);
        int steps = 0;
        while (size > target && steps < MOST_STEPS && (steps == 0 || !budget.outOfTime())) {
            loops.multiply(problem.mass(), search, product);
            step.addCurvature(search, product);
            double length = size / Vectors.dot(search, product);
            Vectors.add(length, search, direction);
            Vectors.add(-length, product, residual);
            double before = size;
            size = precondition();
            Vectors.combine(1, preconditioned, size / before, search, search);
            steps++;
        }
        stepsSinceFactor += steps;
        return steps;
    }

    /** An old factor still preconditions, so it is renewed only once the steps taken with it cost as much. */
    private void prepare() {
        if (factor != null && (step.sigma != factoredSigma || stepsSinceFactor >= factor.solvesPerFactor())) {
            factored = factor.factor(problem.mass(), edge -> step.sigma * step.slope[edge]);
            factoredSigma = step.sigma;
            stepsSinceFactor = 0;
        }
        if (!factored) {
            Edges edges = problem.edges();
            System.arraycopy(problem.mass(), 0, diagonal, 0, diagonal.length);
            for (int edge = 0; edge < edges.count(); edge++) {
                diagonal[edges.from()[edge]] += step.sigma * step.slope[edge];
                diagonal[edges.to()[edge]] += step.sigma * step.slope[edge];
            }
        }
    }

    private double precondition() {
        if (factor != null && factored) {
            factor.solve(residual, preconditioned);
        } else {
            loops.divide(diagonal, residual, preconditioned);
        }
        return Vectors.dot(residual, preconditioned);
    }
}
