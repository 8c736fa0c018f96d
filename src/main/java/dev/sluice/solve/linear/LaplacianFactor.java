package dev.sluice.solve.linear;

import dev.sluice.core.graph.Edges;
import dev.sluice.solve.problem.NodeLoops;
import dev.sluice.solve.problem.Problem;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.sparse.csc.decomposition.chol.CholeskyUpLooking_DSCC;

/** The sparse Cholesky factor of M + Bᵀ diag(s) B. The matrix is scalar, so all coordinates share one factor. */
public final class LaplacianFactor {
    private final Edges edges;
    private final MinimumDegree.Order order;
    private final DMatrixSparseCSC upper;
    private final int[] slotOfEdge;
    private final CholeskyUpLooking_DSCC cholesky = new CholeskyUpLooking_DSCC();
    private final NodeLoops loops;
    private final double[] work;

    private LaplacianFactor(Edges edges, int dimension, MinimumDegree.Order order) {
        this.edges = edges;
        this.order = order;
        int n = edges.nodeCount();
        int[] position = order.position();
        loops = NodeLoops.COPIES.forDimension(dimension);
        work = new double[n * dimension];
        upper = new DMatrixSparseCSC(n, n, n + edges.count());
        upper.nz_length = n + edges.count();
        upper.indicesSorted = false;
        for (int edge = 0; edge < edges.count(); edge++) {
            upper.col_idx[Math.max(position[edges.from()[edge]], position[edges.to()[edge]]) + 1]++;
        }
        for (int column = 0; column < n; column++) {
            upper.col_idx[column + 1] += upper.col_idx[column] + 1;
            upper.nz_rows[upper.col_idx[column + 1] - 1] = column;
        }
        int[] free = Arrays.copyOf(upper.col_idx, n);
        slotOfEdge = new int[edges.count()];
        for (int edge = 0; edge < edges.count(); edge++) {
            int i = position[edges.from()[edge]];
            int j = position[edges.to()[edge]];
            slotOfEdge[edge] = free[Math.max(i, j)]++;
            upper.nz_rows[slotOfEdge[edge]] = Math.min(i, j);
        }
        cholesky.setStructureLocked(true);
    }

    /** Orders the graph; empty if the factor would have more entries than allowed. */
    public static Optional<LaplacianFactor> analyse(Edges edges, int dimension, long mostNonzeros) {
        return MinimumDegree.of(edges, mostNonzeros).map(order -> new LaplacianFactor(edges, dimension, order));
    }

    /** Orders the graph for a method that cannot do without the factor. */
    public static LaplacianFactor required(Edges edges, int dimension, String method) {
        long fitting = Math.min(Integer.MAX_VALUE / 2, Runtime.getRuntime().maxMemory() / 64);
        return analyse(edges, dimension, fitting)
                .orElseThrow(() -> new IllegalArgumentException(method + " needs a Cholesky factor of more than "
                        + fitting + " entries on this graph, too many for this heap: use the default method"));
    }

    public boolean isFor(Problem problem) {
        return edges.from() == problem.edges().from();
    }

    /** How many {@link #solve} calls cost as much as one {@link #factor}. */
    public double solvesPerFactor() {
        int dimension = work.length / edges.nodeCount();
        return (order.operations() + 8.0 * order.nonzeros()) / (2.0 * (order.nonzeros() + edges.count()) * dimension);
    }

    /** Returns false if rounding made the matrix indefinite. */
    public boolean factor(double[] mass, IntToDoubleFunction stiffness) {
        for (int node = 0; node < mass.length; node++) {
            upper.nz_values[diagonal(node)] = mass[node];
        }
        for (int edge = 0; edge < slotOfEdge.length; edge++) {
            double value = stiffness.applyAsDouble(edge);
            upper.nz_values[slotOfEdge[edge]] = -value;
            upper.nz_values[diagonal(edges.from()[edge])] += value;
            upper.nz_values[diagonal(edges.to()[edge])] += value;
        }
        return cholesky.decompose(upper);
    }

    /** Solves for every coordinate; x may be b. */
    public void solve(double[] b, double[] x) {
        loops.substitute(cholesky.getL(), order.position(), b, work, x);
    }

    private int diagonal(int node) {
        return upper.col_idx[order.position()[node] + 1] - 1;
    }
}
