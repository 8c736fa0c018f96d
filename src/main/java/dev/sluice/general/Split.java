package dev.sluice.general;

import dev.sluice.compute.IntList;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.OptionalInt;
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
            Arrays.stream(given.variables).forEach(this::resolve);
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

    /** A row of which nothing is left depends on earlier ones. */
    private void eliminate(Combination row) {
        IntStream.range(0, row.variables.length)
                .boxed()
                .max(Comparator.<Integer>comparingDouble(at -> Math.abs(row.factors[at]))
                        .thenComparingInt(at -> -weights[row.variables[at]]))
                .ifPresent(pivot -> {
                    int[] others = IntStream.range(0, row.variables.length)
                            .filter(at -> at != pivot)
                            .toArray();
                    Arrays.stream(others)
                            .forEach(at -> weights[row.variables[at]] = (int) Math.min(
                                    weights.length, 1L + weights[row.variables[at]] + weights[row.variables[pivot]]));
                    pivots[row.variables[pivot]] = new Combination(
                            Arrays.stream(others).map(at -> row.variables[at]).toArray(),
                            Arrays.stream(others)
                                    .mapToDouble(at -> -row.factors[at] / row.factors[pivot])
                                    .toArray());
                });
    }

    /** Rewrites a pivot's combination in the variables that are still free. */
    private void resolve(int variable) {
        Deque<Integer> open = new ArrayDeque<>(List.of(variable));
        while (!open.isEmpty()) {
            Combination own = of(open.element());
            OptionalInt stale =
                    Arrays.stream(own.variables).filter(this::isStale).findFirst();
            if (stale.isPresent()) {
                open.push(stale.getAsInt());
            } else {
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
        int[] all = touched.toArray();
        int[] kept = Arrays.stream(all)
                .filter(variable -> Math.abs(sums[variable]) > CANCELLED * sizes[variable])
                .toArray();
        Combination result = new Combination(kept, Sparse.select(sums, kept));
        for (int variable : all) {
            sums[variable] = 0;
            sizes[variable] = 0;
        }
        return result;
    }
}
