package dev.sluice.solve.problem;

import dev.sluice.core.compute.FixedWidth;
import dev.sluice.core.graph.DisjointSets;
import dev.sluice.core.graph.Partition;
import java.lang.invoke.MethodHandles;

/**
 * The double-precision loops over the edges {@code order[start]} to {@code order[end − 1]}. Those that return 0 do so
 * to fit {@link EdgeSchedule.Pass}.
 */
public interface EdgeLoops {
    FixedWidth<EdgeLoops> COPIES = new FixedWidth<>(MethodHandles.lookup(), EdgeLoops.class, "FixedEdgeLoops");

    static EdgeLoops of(Problem problem) {
        return COPIES.forDimension(problem.dimension());
    }

    /** Projects each z_l and adds it to the flow. */
    double project(Problem problem, int[] order, int start, int end, Dual dual);

    /** Sets z_l ← Π(a·last_l + b·z_l) and adds it to the flow. */
    double combine(Problem problem, int[] order, int start, int end, double a, double[] last, double b, Dual dual);

    /**
     * Sets {@code next} z_l ← Π(z_l + σ(B(A + U))_l), adds it to the flow and records the projection's slope.
     *
     * @return Σ ‖next z_l − z_l‖²
     */
    double ascend(Problem problem, int[] order, int start, int end, Multiplier step, double[] displacement);

    /** Adds σBᵀJB·direction to the product, with J the Jacobian at the step's last {@link #ascend}. */
    double curvature(
            Problem problem, int[] order, int start, int end, Multiplier step, double[] direction, double[] product);

    /** Adds Σ c_l‖(BX)_l‖ to {@code sums[0]} and Σ (c_l‖(BX)_l‖ − ⟨z_l, (BX)_l⟩) to {@code sums[1]}. */
    void penalty(
            Problem problem,
            int[] order,
            int start,
            int end,
            int[] labels,
            double[] centroids,
            double[] z,
            double[] sums);

    /**
     * Joins the ends of each edge whose z_l is strictly inside its ball, and would still be after a step σ(yᵢ − yⱼ) with y
     * = A − M⁻¹BᵀZ. With σ > 0 that foresees edges which are on their way to saturating.
     */
    double joinUnsaturated(
            Problem problem, int[] order, int start, int end, Dual dual, double sigma, DisjointSets sets);

    /** Joins the ends of each of a group's edges whose z_l leaves more than this share of its ball's radius free. */
    void joinWithSlack(Problem problem, Partition groups, int group, double[] z, double slack, DisjointSets sets);
}
