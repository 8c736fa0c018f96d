package dev.sluice.solve.problem;

import dev.sluice.core.compute.FixedWidth;
import dev.sluice.core.graph.Partition;
import java.lang.invoke.MethodHandles;
import org.ejml.data.DMatrixSparseCSC;

/** The double-precision loops over nodes, or over the groups of a partition. */
public interface NodeLoops {
    FixedWidth<NodeLoops> COPIES = new FixedWidth<>(MethodHandles.lookup(), NodeLoops.class, "FixedNodeLoops");

    static NodeLoops of(Problem problem) {
        return COPIES.forDimension(problem.dimension());
    }

    /**
     * Describes the points y = A − M⁻¹·flow of the groups from start to end: each group's mass, mean, and scatter ½ Σ
     * mᵢ‖yᵢ − mean‖².
     */
    void moments(Problem problem, Partition groups, int start, int end, double[] flow, Moments out);

    /** Adds ½ Σ mᵢ‖aᵢ − xᵢ‖² to {@code sums[0]} and ½ Σ mᵢ‖aᵢ − xᵢ − flowᵢ/mᵢ‖² to {@code sums[1]}. */
    void fit(Problem problem, int start, int end, int[] labels, double[] centroids, double[] flow, double[] sums);

    /** Multiplies each row by its factor. */
    void multiply(double[] factors, double[] values, double[] out);

    /** Divides each row by its divisor. */
    void divide(double[] divisors, double[] values, double[] out);

    /** Solves LLᵀx = b for all coordinates at once. Node i is row {@code position[i]} of the factor. */
    void substitute(DMatrixSparseCSC lower, int[] position, double[] b, double[] work, double[] x);
}
