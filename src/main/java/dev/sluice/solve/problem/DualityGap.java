package dev.sluice.solve.problem;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.DisjointSets;
import dev.sluice.core.graph.Partition;
import dev.sluice.core.graph.Points;

/**
 * The certificate. F(X) − D(Z) = ½ Σ mᵢ‖aᵢ − xᵢ − (BᵀZ)ᵢ/mᵢ‖² + Σ (c_l‖(BX)_l‖ − ⟨z_l, (BX)_l⟩) is summed in this form,
 * where no term is negative and so nothing cancels.
 */
public final class DualityGap {
    private DualityGap() {}

    /** Certifies the centroids. The edges given must include all that join two clusters. */
    public static Solution certify(
            Problem problem, Partition clusters, Points centroids, int[] edges, Dual dual, Parallel parallel) {
        NodeLoops nodeLoops = NodeLoops.of(problem);
        EdgeLoops edgeLoops = EdgeLoops.of(problem);
        int[] labels = clusters.labels();
        double[] x = centroids.values();
        int grain = Parallel.grain(problem.dimension());
        int nodeParts = (problem.nodeCount() + grain - 1) / grain;
        double[][] sums = new double[nodeParts + (edges.length + grain - 1) / grain][2];
        Parallel threads = sums.length > 2 ? parallel : Parallel.SERIAL;
        threads.forEach(sums.length, part -> {
            int start = (part < nodeParts ? part : part - nodeParts) * grain;
            if (part < nodeParts) {
                int end = Math.min(labels.length, start + grain);
                nodeLoops.fit(problem, start, end, labels, x, dual.flow(), sums[part]);
            } else {
                int end = Math.min(edges.length, start + grain);
                edgeLoops.penalty(problem, edges, start, end, labels, x, dual.z(), sums[part]);
            }
        });
        double objective = problem.offset();
        double gap = 0;
        for (double[] part : sums) {
            objective += part[0];
            gap += part[1];
        }
        return new Solution(clusters, centroids, objective, gap);
    }

    /**
     * The solution whose centroids are the clusters' means of A − M⁻¹·flow. With the dual's own flow, that makes the
     * gap's first sum least.
     */
    public static Solution implied(
            Problem problem, Partition clusters, double[] flow, Dual dual, EdgeSchedule schedule) {
        Points centroids =
                Moments.of(problem, clusters, flow, schedule.parallel()).means();
        return certify(problem, clusters, centroids, schedule.order(), dual, schedule.parallel());
    }

    /** The solution that a dual implies, with the components of its unsaturated edges as the clusters. */
    public static Solution implied(Problem problem, Dual dual, EdgeSchedule schedule) {
        return implied(problem, unsaturated(problem, dual, 0, schedule), dual.flow(), dual, schedule);
    }

    /** The components of the edges whose z_l is strictly inside its ball. At the optimum those are fused. */
    public static Partition unsaturated(Problem problem, Dual dual, double sigma, EdgeSchedule schedule) {
        DisjointSets sets = new DisjointSets(problem.nodeCount());
        EdgeLoops loops = EdgeLoops.of(problem);
        schedule.run((order, start, end) -> loops.joinUnsaturated(problem, order, start, end, dual, sigma, sets));
        return sets.toPartition();
    }

    /** The solution nearest to X = A + displacement with the step's fused edges, certified by its next Z. */
    public static Solution snapped(Problem problem, double[] displacement, Multiplier step, EdgeSchedule schedule) {
        double[] pull = new double[displacement.length];
        NodeLoops.of(problem).multiply(problem.mass(), displacement, pull);
        Vectors.scale(-1, pull);
        return implied(problem, step.fused(), pull, step.next, schedule);
    }

    /** X − A for a solution. */
    public static double[] displacement(Problem problem, Solution solution) {
        double[] displacement =
                solution.centroids().select(solution.clusters().labels()).values();
        Vectors.add(-1, problem.points().values(), displacement);
        return displacement;
    }
}
