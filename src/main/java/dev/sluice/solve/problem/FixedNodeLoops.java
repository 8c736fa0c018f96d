package dev.sluice.solve.problem;

import dev.sluice.core.compute.FixedWidth;
import dev.sluice.core.graph.Partition;
import java.lang.invoke.MethodHandles;
import org.ejml.data.DMatrixSparseCSC;

/** A {@link FixedWidth} template. */
final class FixedNodeLoops implements NodeLoops {
    private static final int D = FixedWidth.of(MethodHandles.lookup());
    private static final Rows ROWS = Rows.forDimension(D);

    @Override
    public void moments(Problem problem, Partition groups, int start, int end, double[] flow, Moments out) {
        double[] a = problem.points().values();
        double[] mass = problem.mass();
        int[] members = groups.members();
        double[] offset = new double[D];
        // Without a flow, every node reads one row of zeros.
        int stride = flow.length == 0 ? 0 : D;
        double[] sent = flow.length == 0 ? new double[D] : flow;
        for (int group = start; group < end; group++) {
            int first = groups.start(group);
            int last = groups.start(group + 1);
            // Sums are taken about one member: they keep their digits, and a lone point is its own mean exactly.
            int anchor = members[first] * D;
            double total = 0;
            for (int k = 0; k < D; k++) {
                offset[k] = 0;
            }
            for (int p = first; p < last; p++) {
                int i = members[p] * D;
                int row = members[p] * stride;
                double m = mass[members[p]];
                total += m;
                for (int k = 0; k < D; k++) {
                    offset[k] += m * (a[i + k] - a[anchor + k]) - sent[row + k];
                }
            }
            for (int k = 0; k < D; k++) {
                offset[k] /= total;
                out.means().values()[group * D + k] = a[anchor + k] + offset[k];
            }
            double scatter = 0;
            for (int p = first; p < last && last - first > 1; p++) {
                int i = members[p] * D;
                int row = members[p] * stride;
                double m = mass[members[p]];
                double squared = 0;
                for (int k = 0; k < D; k++) {
                    double r = m * ((a[i + k] - a[anchor + k]) - offset[k]) - sent[row + k];
                    squared += r * r;
                }
                scatter += squared / m;
            }
            out.mass()[group] = total;
            out.scatter()[group] = scatter / 2;
        }
    }

    @Override
    public void fit(
            Problem problem, int start, int end, int[] labels, double[] centroids, double[] flow, double[] sums) {
        double[] a = problem.points().values();
        double fit = 0;
        double residual = 0;
        for (int node = start; node < end; node++) {
            double m = problem.mass()[node];
            int x = labels[node] * D;
            double away = 0;
            double unbalanced = 0;
            for (int k = 0; k < D; k++) {
                double difference = a[node * D + k] - centroids[x + k];
                double r = m * difference - flow[node * D + k];
                away += difference * difference;
                unbalanced += r * r;
            }
            fit += m * away;
            residual += unbalanced / m;
        }
        sums[0] += fit / 2;
        sums[1] += residual / 2;
    }

    @Override
    public void multiply(double[] factors, double[] values, double[] out) {
        for (int node = 0; node < factors.length; node++) {
            double factor = factors[node];
            for (int k = 0; k < D; k++) {
                out[node * D + k] = factor * values[node * D + k];
            }
        }
    }

    @Override
    public void divide(double[] divisors, double[] values, double[] out) {
        for (int node = 0; node < divisors.length; node++) {
            double factor = 1 / divisors[node];
            for (int k = 0; k < D; k++) {
                out[node * D + k] = factor * values[node * D + k];
            }
        }
    }

    @Override
    public void substitute(DMatrixSparseCSC lower, int[] position, double[] b, double[] work, double[] x) {
        int[] columns = lower.col_idx;
        int[] rows = lower.nz_rows;
        double[] values = lower.nz_values;
        int n = position.length;
        for (int node = 0; node < n; node++) {
            for (int k = 0; k < D; k++) {
                work[position[node] * D + k] = b[node * D + k];
            }
        }
        // EJML keeps each column's diagonal entry first.
        for (int column = 0; column < n; column++) {
            int j = column * D;
            double inverse = 1 / values[columns[column]];
            ROWS.combine(0, work, j, inverse, work, j);
            for (int p = columns[column] + 1; p < columns[column + 1]; p++) {
                ROWS.combine(-values[p], work, j, 1, work, rows[p] * D);
            }
        }
        for (int column = n - 1; column >= 0; column--) {
            int j = column * D;
            for (int p = columns[column] + 1; p < columns[column + 1]; p++) {
                ROWS.combine(-values[p], work, rows[p] * D, 1, work, j);
            }
            double inverse = 1 / values[columns[column]];
            ROWS.combine(0, work, j, inverse, work, j);
        }
        for (int node = 0; node < n; node++) {
            for (int k = 0; k < D; k++) {
                x[node * D + k] = work[position[node] * D + k];
            }
        }
    }
}
