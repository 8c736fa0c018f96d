package dev.sluice.general;

import dev.sluice.core.compute.IntList;
import dev.sluice.core.graph.Edges;
import dev.sluice.solve.linear.MinimumDegree;
import java.util.Arrays;
import java.util.Optional;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.sparse.csc.CommonOps_DSCC;
import org.ejml.sparse.csc.decomposition.chol.CholeskyUpLooking_DSCC;
import org.ejml.sparse.csc.misc.TriangularSolver_DSCC;

/** A sparse factor in a fill-reducing order. It preconditions, so its diagonal is raised until the matrix is definite. */
final class Cholesky {
    private static final double LEAST_RAISE = 1e-15;

    private final int[] position;
    private final DMatrixSparseCSC lower;

    /** Of a symmetric matrix, with each variable's place from {@link #order}. */
    Cholesky(DMatrixSparseCSC matrix, int[] position) {
        this.position = position;
        DMatrixSparseCSC upper = new DMatrixSparseCSC(matrix.numRows, matrix.numCols, matrix.nz_length);
        CommonOps_DSCC.permuteSymmetric(matrix, position, upper, null);
        DMatrixSparseCSC diagonal = CommonOps_DSCC.diag(Arrays.stream(Sparse.diagonal(upper))
                .map(value -> value > 0 ? value : 1)
                .toArray());
        CholeskyUpLooking_DSCC factor = new CholeskyUpLooking_DSCC();
        for (double raise = LEAST_RAISE; !factor.decompose(Sparse.plus(upper, raise, diagonal)); raise *= 100) {
            if (raise > 1) {
                throw new IllegalArgumentException("the loss is not convex, or its Hessian is not finite");
            }
        }
        lower = factor.getL();
    }

    /** Nothing if the factor would have more entries than so many. */
    static Optional<MinimumDegree.Order> order(DMatrixSparseCSC pattern, long mostEntries) {
        IntList from = new IntList();
        IntList to = new IntList();
        for (int column = 0; column < pattern.numCols; column++) {
            for (int at = pattern.col_idx[column]; at < pattern.col_idx[column + 1]; at++) {
                if (pattern.nz_rows[at] < column) {
                    from.add(pattern.nz_rows[at]);
                    to.add(column);
                }
            }
        }
        return MinimumDegree.of(
                Edges.merge(pattern.numCols, from.toArray(), to.toArray(), new double[from.size()])
                        .edges(),
                mostEntries);
    }

    static int[] order(DMatrixSparseCSC pattern) {
        return order(pattern, Integer.MAX_VALUE)
                .orElseThrow(() -> new IllegalArgumentException("the map is too dense to be factored"))
                .position();
    }

    double[] solve(double[] right) {
        double[] x = new double[right.length];
        Sparse.scatter(right, position, x);
        TriangularSolver_DSCC.solveL(lower, x);
        TriangularSolver_DSCC.solveTranL(lower, x);
        return Sparse.select(x, position);
    }
}
