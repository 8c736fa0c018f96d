package dev.sluice.general;

import dev.sluice.core.compute.Vectors;
import dev.sluice.solve.linear.MinimumDegree;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.data.DMatrixSparseTriplet;
import org.ejml.ops.DConvertMatrixStruct;
import org.ejml.sparse.csc.CommonOps_DSCC;
import org.jspecify.annotations.Nullable;

/**
 * A reduced problem's generalised Hessian, AᵀHA + ρG + σBᵀJB, solved by conjugate gradients. They are preconditioned by its own
 * factor where that is cheap, and otherwise by one with only the diagonal of the loss.
 */
final class NewtonSystem {
    /** A factor is cheap up to so many entries for each one of the matrices. */
    private static final int FILL = 4;

    private static final int MOST_STEPS = 300;
    private static final double ACCURACY = 1e-3;
    /** Keeps a step finite along a direction in which nothing curves. */
    private static final double DAMPING = 1e-11;

    private final Model model;
    private final DMatrixSparseCSC design;
    private final DMatrixSparseCSC designRows;
    private final DMatrixSparseCSC gram;
    private final DMatrixSparseCSC map;
    private final DMatrixSparseCSC mapRows;
    private final boolean whole;
    private final int[] order;
    private @Nullable DMatrixSparseCSC lossHessian;
    private DMatrixSparseCSC smooth;

    /** Of the reduced matrices. The Gram matrix is that of the split's basis. */
    NewtonSystem(Model model, DMatrixSparseCSC design, DMatrixSparseCSC gram, DMatrixSparseCSC map, double[] x) {
        this.model = model;
        this.design = design;
        this.gram = gram;
        this.map = map;
        designRows = Sparse.transposed(design);
        mapRows = Sparse.transposed(map);
        smooth = gram;
        curve(Sparse.times(design, x));
        DMatrixSparseCSC penalty = penalty(new double[map.numRows], 1);
        DMatrixSparseCSC all = Sparse.plus(smooth, 1, penalty);
        Optional<MinimumDegree.Order> cheap =
                Cholesky.order(all, (long) FILL * (design.nz_length + penalty.nz_length + design.numCols));
        whole = cheap.isPresent();
        order = cheap.map(MinimumDegree.Order::position).orElseGet(() -> Cholesky.order(penalty));
    }

    /** The σ at which the penalty curves about as much as the loss. */
    double balance() {
        double loss = Arrays.stream(Sparse.diagonal(smooth)).sum();
        double penalty = Arrays.stream(map.nz_values, 0, map.nz_length)
                .map(value -> value * value)
                .sum();
        return loss > 0 && penalty > 0 ? loss / penalty : 1;
    }

    /** The Newton step, where the multiplier before its projection is z + σBx. */
    double[] step(double[] predictions, double[] unclipped, double lambda, double sigma, double[] gradient) {
        curve(predictions);
        double[] diagonal = Sparse.diagonal(smooth);
        double damping = DAMPING * Arrays.stream(diagonal).average().orElse(0) + Double.MIN_NORMAL;
        DMatrixSparseCSC penalty = Sparse.plus(
                CommonOps_DSCC.diag(DoubleStream.generate(() -> damping)
                        .limit(diagonal.length)
                        .toArray()),
                sigma,
                penalty(unclipped, lambda));
        Cholesky factor = new Cholesky(Sparse.plus(penalty, 1, whole ? smooth : CommonOps_DSCC.diag(diagonal)), order);

        double[] step = new double[gradient.length];
        double[] residual = Sparse.plus(step, -1, gradient);
        double[] direction = factor.solve(residual);
        double size = Vectors.dot(residual, direction);
        double enough = ACCURACY * ACCURACY * size;
        for (int count = 0; count < MOST_STEPS && size > enough; count++) {
            double[] image = Sparse.plus(
                    Sparse.transposedTimes(smooth, direction), 1, Sparse.transposedTimes(penalty, direction));
            double length = size / Vectors.dot(direction, image);
            if (!(length > 0 && Double.isFinite(length))) {
                return count == 0 ? direction : step;
            }
            Vectors.add(length, direction, step);
            Vectors.add(-length, image, residual);
            double[] next = factor.solve(residual);
            double nextSize = Vectors.dot(residual, next);
            direction = Sparse.plus(next, nextSize / size, direction);
            size = nextSize;
        }
        return step;
    }

    @SuppressWarnings("ReferenceEquality")
    private void curve(double[] predictions) {
        DMatrixSparseCSC hessian = model.loss().hessian(predictions);
        if (hessian != lossHessian) {
            lossHessian = hessian;
            smooth = Sparse.plus(Sparse.times(designRows, Sparse.times(hessian, design)), model.ridge(), gram);
        }
    }

    /** BᵀJB, with the Jacobian J of the projection. */
    private DMatrixSparseCSC penalty(double[] unclipped, double lambda) {
        int block = model.block();
        double[] norms = model.norms(unclipped);
        DMatrixSparseTriplet jacobian = new DMatrixSparseTriplet(map.numRows, map.numRows, map.numRows * block);
        for (int row = 0; row < map.numRows; row++) {
            double norm = norms[row / block];
            for (int column = row / block * block; column < (row / block + 1) * block; column++) {
                double unit = row == column ? 1 : 0;
                jacobian.addItem(
                        row,
                        column,
                        norm < lambda
                                ? unit
                                : norm == 0
                                        ? 0
                                        : lambda / norm * (unit - unclipped[row] / norm * (unclipped[column] / norm)));
            }
        }
        return Sparse.times(
                mapRows, Sparse.times(DConvertMatrixStruct.convert(jacobian, (DMatrixSparseCSC) null), map));
    }
}
