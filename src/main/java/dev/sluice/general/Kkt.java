package dev.sluice.general;

import dev.sluice.core.compute.Vectors;
import java.util.Arrays;

/** How near a pair is to the optimum of the full problem, for one λ. */
final class Kkt {
    /** The objective may be out by so many times the tolerance, and is measured against at least this part of its value at 0. */
    private static final double SLACK = 10;

    private static final double LEAST_OBJECTIVE = 1e-6;

    final Model model;
    final double lambda;
    final double tolerance;
    private final double leastScale;
    private final double leastObjective;

    Kkt(Model model, double lambda, double tolerance) {
        this.model = model;
        this.lambda = lambda;
        this.tolerance = tolerance;
        double[] zero = new double[model.map().numCols];
        leastScale = Math.max(Double.MIN_NORMAL, Math.min(1, Sparse.norm(model.gradient(zero))));
        leastObjective = Math.max(Double.MIN_NORMAL, LEAST_OBJECTIVE * Math.abs(model.objective(zero, 0)));
    }

    /** What a residual at x is relative to. */
    double scale(double[] x) {
        return leastScale + Sparse.norm(model.gradient(x)) + Sparse.norm(Sparse.times(model.map(), x));
    }

    /** ‖R(x, Bx, z)‖, relatively. */
    double residual(double[] x, double[] z) {
        double[] stationarity = Sparse.plus(model.gradient(x), 1, Sparse.transposedTimes(model.map(), z));
        return residual(stationarity, Sparse.times(model.map(), x), z) / scale(x);
    }

    /** By Moreau's identity, y − Prox(y + z) is the projection of y + z, less z. */
    double residual(double[] stationarity, double[] y, double[] z) {
        return Math.hypot(
                Sparse.norm(stationarity),
                Sparse.norm(Sparse.plus(model.clipped(Sparse.plus(y, 1, z), lambda), -1, z)));
    }

    /** At a large λ, rows of Bx that are too small for the residual still weigh in the objective. This is their part of it. */
    double slack(double[] x, double[] y, double[] z) {
        return (lambda * Arrays.stream(model.norms(y)).sum() - Vectors.dot(model.clipped(z, lambda), y))
                / SLACK
                / (leastObjective + Math.abs(model.objective(x, lambda)));
    }

    boolean holds(double[] x, double[] z) {
        return residual(x, z) <= tolerance && slack(x, Sparse.times(model.map(), x), z) <= tolerance;
    }
}
