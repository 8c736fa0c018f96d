package dev.sluice.general;

import dev.sluice.cluster.Status;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.compute.Vectors;
import java.util.function.DoubleUnaryOperator;
import org.ejml.data.DMatrixSparseCSC;

/** The paper's RP(I), solved by an augmented Lagrangian method with semismooth Newton steps. */
final class ReducedProblem {
    private static final int MOST_ROUNDS = 100;
    private static final int MOST_STEPS = 50;
    private static final int MOST_TRIALS = 80;
    /** σ starts at so many times the balance of the two terms, and grows by the factor up to the limit. */
    private static final double FIRST_SIGMA = 10;

    private static final double GROWTH = 5;
    private static final double LAST_SIGMA = 1e13;
    /** The dual recovery needs the rest of the tolerance. */
    private static final double SHARE = 0.3;

    private final Kkt kkt;
    private final Model model;
    private final DMatrixSparseCSC basis;
    private final DMatrixSparseCSC design;
    private final DMatrixSparseCSC gram;
    private final DMatrixSparseCSC map;
    private final double[] free;
    /** Bx, which is kept up by steps: a large σ would magnify the rounding of computing it anew. */
    private final double[] y;

    private double[] multiplier;

    /** For the rows of B that are not sieved, from a guess of x and of their multiplier. */
    ReducedProblem(Kkt kkt, Split split, DMatrixSparseCSC kept, double[] x, double[] multiplier) {
        this.kkt = kkt;
        model = kkt.model;
        basis = split.basis;
        design = Sparse.times(model.design(), basis);
        gram = Sparse.gram(basis);
        map = Sparse.times(kept, basis);
        free = Sparse.select(x, split.free);
        y = Sparse.times(map, free);
        this.multiplier = model.clipped(multiplier, kkt.lambda);
    }

    /** With the variables of γ filled in. */
    double[] x() {
        return Sparse.times(basis, free);
    }

    /** The paper's ξ. */
    double[] multiplier() {
        return multiplier;
    }

    Status solve() {
        if (free.length == 0) {
            return Status.OPTIMAL;
        }
        NewtonSystem newton = new NewtonSystem(model, design, gram, map, free);
        double balance = newton.balance();
        double sigma = FIRST_SIGMA * balance;
        for (int round = 0; round < MOST_ROUNDS; round++) {
            double[] x = x();
            double enough = SHARE * kkt.tolerance * kkt.scale(x);
            double residual = kkt.residual(gradient(Sparse.times(design, free), multiplier), y, multiplier);
            if (!Double.isFinite(residual)) {
                return Status.NUMERICAL_ERROR;
            }
            if (residual <= enough && kkt.slack(x, y, multiplier) <= SHARE * kkt.tolerance) {
                return Status.OPTIMAL;
            }
            int steps = minimise(newton, sigma, balance, enough / 2);
            // Many steps say that σ has run ahead of the multiplier.
            sigma = Math.min(LAST_SIGMA * balance, steps < MOST_STEPS / 2 ? GROWTH * sigma : sigma);
        }
        return Status.ITERATION_LIMIT;
    }

    /** Minimises the augmented Lagrangian in x, and takes the multiplier that this gives. Returns the number of steps. */
    private int minimise(NewtonSystem newton, double sigma, double balance, double enough) {
        for (int steps = 0; ; steps++) {
            Parallel.throwIfInterrupted();
            double[] predictions = Sparse.times(design, free);
            double[] unclipped = Sparse.plus(multiplier, sigma, y);
            double[] next = model.clipped(unclipped, kkt.lambda);
            double[] gradient = gradient(predictions, next);
            double infeasibility = Sparse.norm(Sparse.plus(next, -1, multiplier)) / sigma;
            if (steps == MOST_STEPS
                    || !(Sparse.norm(gradient) > Math.max(enough, 0.1 * infeasibility * Math.sqrt(sigma * balance)))) {
                multiplier = next;
                return steps;
            }
            double[] step = newton.step(predictions, unclipped, kkt.lambda, sigma, gradient);
            double[] inPredictions = Sparse.times(design, step);
            double[] inY = Sparse.times(map, step);
            double[] inRidge = Sparse.times(gram, step);
            double length = lineSearch(
                    Vectors.dot(gradient, step),
                    t -> Vectors.dot(model.loss().gradient(Sparse.plus(predictions, t, inPredictions)), inPredictions)
                            + model.ridge() * Vectors.dot(Sparse.plus(free, t, step), inRidge)
                            + Vectors.dot(model.clipped(Sparse.plus(unclipped, t * sigma, inY), kkt.lambda), inY));
            Vectors.add(length, step, free);
            Vectors.add(length, inY, y);
        }
    }

    /** By the slope alone, which keeps its digits near the optimum where the value does not. */
    private static double lineSearch(double first, DoubleUnaryOperator slope) {
        double low = 0;
        double high = 1;
        double length = 1;
        for (int trial = 0; trial < MOST_TRIALS; trial++) {
            double here = slope.applyAsDouble(length);
            if (here <= -0.01 * first && (trial == 0 || here >= 0.1 * first)) {
                break;
            }
            low = here < 0 ? length : low;
            high = here < 0 ? high : length;
            length = (low + high) / 2;
        }
        return length;
    }

    private double[] gradient(double[] predictions, double[] z) {
        double[] gradient = Sparse.transposedTimes(design, model.loss().gradient(predictions));
        Vectors.add(model.ridge(), Sparse.times(gram, free), gradient);
        Vectors.add(1, Sparse.transposedTimes(map, z), gradient);
        return gradient;
    }
}
