package dev.sluice.general;

import dev.sluice.core.compute.IntList;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.data.DMatrixSparseTriplet;
import org.ejml.ops.DConvertMatrixStruct;
import org.jspecify.annotations.Nullable;

/**
 * Section 2.1: x split so that the sieved rows of B vanish. Gaussian elimination reveals their rank, and each pivot, a variable of
 * γ, becomes a combination of the free ones, α and β. The pivot is its row's largest entry, so a combination interpolates and stays
 * small: on a graph it is a node's cluster, and in a trend the line between two knots.
 */
final class Split {
    /** A sum that is so much smaller than its terms is rounding. */
    private static final double CANCELLED = 1e-11;

    @SuppressWarnings("ArrayRecordComponent")
    private record Combination(int[] variables, double[] factors) {}

    /** α and β, and γ. */
    final int[] free;

    final int[] bound;
    /** From the free variables to x: the identity, and the paper's M. */
    final DMatrixSparseCSC basis;

    private final @Nullable Combination[] pivots;
    /** How many variables hang on each; of equal entries the lighter is the pivot. */
    private final int[] weights;

    private final double[] sums;
    private final double[] sizes;

    Split(DMatrixSparseCSC sieved) {
        int n = sieved.numCols;
        pivots = new Combination[n];
        weights = new int[n];
        sums = new double[n];
        sizes = new double[n];
        DMatrixSparseCSC rows = Sparse.transposed(sieved);
        for (int row = 0; row < rows.numCols; row++) {
            int from = rows.col_idx[row];
            int to = rows.col_idx[row + 1];
            Combination given = new Combination(
                    Arrays.copyOfRange(rows.nz_rows, from, to), Arrays.copyOfRange(rows.nz_values, from, to));
            for (int variable : given.variables) {
                resolve(variable);
            }
            eliminate(substituted(given));
        }
        free = IntStream.range(0, n)
                .filter(variable -> pivots[variable] == null)
                .toArray();
        bound = IntStream.range(0, n)
                .filter(variable -> pivots[variable] != null)
                .toArray();
        DMatrixSparseTriplet entries = new DMatrixSparseTriplet(n, free.length, n);
        for (int variable = 0; variable < n; variable++) {
            resolve(variable);
            Combination own = of(variable);
            for (int at = 0; at < own.variables.length; at++) {
                entries.addItem(variable, Arrays.binarySearch(free, own.variables[at]), own.factors[at]);
            }
        }
        basis = DConvertMatrixStruct.convert(entries, (DMatrixSparseCSC) null);
    }

    private void eliminate(Combination row) {
        if (row.variables.length == 0) {
            return;
        }
        int best = 0;
        for (int at = 1; at < row.variables.length; at++) {
            double lead = Math.abs(row.factors[at]) - Math.abs(row.factors[best]);
            best = lead > 0 || (lead == 0 && weights[row.variables[at]] < weights[row.variables[best]]) ? at : best;
        }
        int pivot = row.variables[best];
        Combination others = new Combination(new int[row.variables.length - 1], new double[row.variables.length - 1]);
        for (int at = 0; at < others.variables.length; at++) {
            int from = at < best ? at : at + 1;
            others.variables[at] = row.variables[from];
            others.factors[at] = -row.factors[from] / row.factors[best];
            weights[row.variables[from]] =
                    (int) Math.min(weights.length, 1L + weights[row.variables[from]] + weights[pivot]);
        }
        pivots[pivot] = others;
    }

    /** Rewrites a pivot's combination in the variables that are still free. */
    private void resolve(int variable) {
        if (!isStale(variable)) {
            return;
        }
        Deque<Integer> open = new ArrayDeque<>(List.of(variable));
        while (!open.isEmpty()) {
            Combination own = of(open.element());
            int depth = open.size();
            for (int inner : own.variables) {
                if (isStale(inner)) {
                    open.push(inner);
                }
            }
            if (open.size() == depth) {
                int done = open.pop();
                pivots[done] = isStale(done) ? substituted(own) : pivots[done];
            }
        }
    }

    private boolean isStale(int variable) {
        Combination own = pivots[variable];
        for (int at = 0; own != null && at < own.variables.length; at++) {
            if (pivots[own.variables[at]] != null) {
                return true;
            }
        }
        return false;
    }

    private Combination of(int variable) {
        Combination own = pivots[variable];
        return own != null ? own : new Combination(new int[] {variable}, new double[] {1});
    }

    /** Its variables must be resolved. */
    private Combination substituted(Combination outer) {
        IntList touched = new IntList();
        for (int term = 0; term < outer.variables.length; term++) {
            Combination inner = of(outer.variables[term]);
            for (int at = 0; at < inner.variables.length; at++) {
                int variable = inner.variables[at];
                double value = outer.factors[term] * inner.factors[at];
                if (sizes[variable] == 0 && value != 0) {
                    touched.add(variable);
                }
                sums[variable] += value;
                sizes[variable] += Math.abs(value);
            }
        }
        IntList kept = new IntList();
        int[] all = touched.toArray();
        for (int variable : all) {
            if (Math.abs(sums[variable]) > CANCELLED * sizes[variable]) {
                kept.add(variable);
            }
        }
        int[] variables = kept.toArray();
        Combination result = new Combination(variables, Sparse.select(sums, variables));
        for (int variable : all) {
            sums[variable] = 0;
            sizes[variable] = 0;
        }
        return result;
    }
}
