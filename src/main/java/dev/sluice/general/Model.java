package dev.sluice.general;

import dev.sluice.core.compute.Vectors;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.sparse.csc.CommonOps_DSCC;

/**
 * Minimise loss(Ax) + ½ρ‖x‖² + λ Σ ‖(Bx)_block‖₂. The matrices are not copied, and must not change.
 *
 * @param design A
 * @param ridge ρ
 * @param map B
 * @param block so many consecutive rows of B are a block
 */
public record Model(DMatrixSparseCSC design, Loss loss, double ridge, DMatrixSparseCSC map, int block) {
    public Model {
        if (design.numCols != map.numCols) {
            throw new IllegalArgumentException(
                    "the design has " + design.numCols + " columns, but the map has " + map.numCols);
        }
        if (block < 1 || map.numRows % block != 0) {
            throw new IllegalArgumentException("the map's " + map.numRows + " rows are not blocks of " + block);
        }
        if (!(ridge >= 0 && Double.isFinite(ridge))) {
            throw new IllegalArgumentException("the ridge must be a number from 0, but is " + ridge);
        }
        if (Stream.of(design, map)
                .anyMatch(matrix ->
                        !Arrays.stream(matrix.nz_values, 0, matrix.nz_length).allMatch(Double::isFinite))) {
            throw new IllegalArgumentException("the design and the map must be finite");
        }
    }

    /** With the identity for A, no ridge, and each row a block. */
    public static Model of(Loss loss, DMatrixSparseCSC map) {
        return new Model(CommonOps_DSCC.identity(map.numCols), loss, 0, map, 1);
    }

    /** Of the smooth part, the paper's f. */
    double[] gradient(double[] x) {
        double[] gradient = Sparse.transposedTimes(design, loss.gradient(Sparse.times(design, x)));
        Vectors.add(ridge, x, gradient);
        return gradient;
    }

    double objective(double[] x, double lambda) {
        return loss.value(Sparse.times(design, x))
                + ridge / 2 * Vectors.dot(x, x)
                + lambda * Arrays.stream(norms(Sparse.times(map, x))).sum();
    }

    /** Each block's. */
    double[] norms(double[] rows) {
        double[] norms = new double[rows.length / block];
        for (int row = 0; row < rows.length; row++) {
            norms[row / block] += rows[row] * rows[row];
        }
        Arrays.setAll(norms, at -> Math.sqrt(norms[at]));
        return norms;
    }

    /** The projection onto the subdifferential of λp at 0, in which each block's norm is at most λ. */
    double[] clipped(double[] rows, double lambda) {
        double[] norms = norms(rows);
        double[] clipped = new double[rows.length];
        Arrays.setAll(
                clipped, row -> norms[row / block] > lambda ? rows[row] * (lambda / norms[row / block]) : rows[row]);
        return clipped;
    }

    /** The blocks whose value is no less than that of any block with which they share a variable. */
    IntPredicate peaks(double[] values) {
        BitSet lower = new BitSet();
        for (int column = 0; column < map.numCols; column++) {
            int[] blocks = Arrays.stream(map.nz_rows, map.col_idx[column], map.col_idx[column + 1])
                    .map(row -> row / block)
                    .toArray();
            double highest =
                    Arrays.stream(blocks).mapToDouble(at -> values[at]).max().orElse(0);
            Arrays.stream(blocks).filter(at -> values[at] < highest).forEach(lower::set);
        }
        return at -> !lower.get(at);
    }

    int[] rowsOf(BitSet blocks) {
        return blocks.stream()
                .flatMap(at -> IntStream.range(at * block, (at + 1) * block))
                .toArray();
    }
}
