package dev.sluice.solve.problem;

import dev.sluice.core.compute.FixedWidth;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Partition;
import dev.sluice.core.graph.Points;
import java.lang.invoke.MethodHandles;

/**
 * Better centroids for given clusters, under ℓ₂. Those that a nearly optimal dual implies are off by little, but between
 * close clusters that little turns the edge and costs several times the dual's own error. A few of Weiszfeld's steps,
 * one cluster at a time, remove most of it.
 */
public final class Polish {
    private static final FixedWidth<Step> STEPS = new FixedWidth<>(MethodHandles.lookup(), Step.class, "FixedPolish");
    private static final int PASSES = 3;

    /** Each cluster's mass, and the mean of its points. */
    final Moments data;
    /** Cluster g has the entries {@code first[g]} to {@code first[g + 1]} − 1 of the next two. */
    final int[] first;

    final int[] neighbor;
    final double[] radius;

    /** One pass over the clusters, as a {@link FixedWidth} face. */
    interface Step {
        void run(Polish polish, double[] centroids);
    }

    private Polish(Problem problem, Partition clusters, int[] cut, Moments data) {
        this.data = data;
        Edges edges = problem.edges();
        int[] labels = clusters.labels();
        first = new int[clusters.count() + 2];
        for (int edge : cut) {
            first[labels[edges.from()[edge]] + 2]++;
            first[labels[edges.to()[edge]] + 2]++;
        }
        for (int g = 2; g < first.length; g++) {
            first[g] += first[g - 1];
        }
        neighbor = new int[2 * cut.length];
        radius = new double[neighbor.length];
        for (int edge : cut) {
            add(labels[edges.from()[edge]], labels[edges.to()[edge]], problem.radius(edge));
            add(labels[edges.to()[edge]], labels[edges.from()[edge]], problem.radius(edge));
        }
    }

    /** The solution with polished centroids, certified by the dual. */
    public static Solution of(Problem problem, Solution rough, Dual dual, Parallel parallel) {
        Partition clusters = rough.clusters();
        int[] cut = problem.edges().cut(clusters, parallel);
        Polish polish = new Polish(problem, clusters, cut, Moments.of(problem, clusters, parallel));
        Points centroids = Points.zeros(clusters.count(), problem.dimension());
        System.arraycopy(rough.centroids().values(), 0, centroids.values(), 0, centroids.values().length);
        for (int pass = 0; pass < PASSES; pass++) {
            STEPS.forDimension(problem.dimension()).run(polish, centroids.values());
        }
        return DualityGap.certify(problem, clusters, centroids, cut, dual, parallel);
    }

    private void add(int cluster, int other, double bound) {
        int at = first[cluster + 1]++;
        neighbor[at] = other;
        radius[at] = bound;
    }
}
