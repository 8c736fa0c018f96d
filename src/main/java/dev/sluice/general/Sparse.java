package dev.sluice.general;

import dev.sluice.core.compute.Vectors;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.sparse.csc.CommonOps_DSCC;
import org.ejml.sparse.csc.mult.MatrixVectorMult_DSCC;

/** What EJML's sparse matrices lack for plain arrays. */
final class Sparse {
    private Sparse() {}

    static double[] times(DMatrixSparseCSC matrix, double[] x) {
        double[] product = new double[matrix.numRows];
        MatrixVectorMult_DSCC.mult(matrix, x, 0, product, 0);
        return product;
    }

    static double[] transposedTimes(DMatrixSparseCSC matrix, double[] y) {
        double[] product = new double[matrix.numCols];
        MatrixVectorMult_DSCC.mult(y, 0, matrix, product, 0);
        return product;
    }

    static DMatrixSparseCSC times(DMatrixSparseCSC left, DMatrixSparseCSC right) {
        return CommonOps_DSCC.mult(left, right, null);
    }

    static DMatrixSparseCSC transposed(DMatrixSparseCSC matrix) {
        return CommonOps_DSCC.transpose(matrix, null, null);
    }

    static DMatrixSparseCSC gram(DMatrixSparseCSC matrix) {
        return times(transposed(matrix), matrix);
    }

    static DMatrixSparseCSC plus(DMatrixSparseCSC left, double factor, DMatrixSparseCSC right) {
        return CommonOps_DSCC.add(1, left, factor, right, null, null, null);
    }

    /** Column j is the unit vector of the j-th index. */
    static DMatrixSparseCSC choice(int length, int[] indices) {
        DMatrixSparseCSC choice = CommonOps_DSCC.identity(indices.length);
        choice.numRows = length;
        System.arraycopy(indices, 0, choice.nz_rows, 0, indices.length);
        return choice;
    }

    static DMatrixSparseCSC rows(DMatrixSparseCSC matrix, int[] rows) {
        return times(transposed(choice(matrix.numRows, rows)), matrix);
    }

    static double[] diagonal(DMatrixSparseCSC matrix) {
        return IntStream.range(0, matrix.numCols)
                .mapToDouble(at -> matrix.get(at, at))
                .toArray();
    }

    static double[] select(double[] values, int[] indices) {
        double[] selected = new double[indices.length];
        for (int at = 0; at < indices.length; at++) {
            selected[at] = values[indices[at]];
        }
        return selected;
    }

    static void scatter(double[] values, int[] indices, double[] into) {
        IntStream.range(0, indices.length).forEach(at -> into[indices[at]] = values[at]);
    }

    static double[] plus(double[] x, double factor, double[] y) {
        double[] sum = x.clone();
        Vectors.add(factor, y, sum);
        return sum;
    }

    static double norm(double[] x) {
        return Math.sqrt(Vectors.dot(x, x));
    }
}
