package dev.sluice.groups.select;

import dev.sluice.core.compute.Distance;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.DisjointSets;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Graph;
import dev.sluice.core.graph.Partition;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The start of a path, roughly and without a solver. Alone, two nodes fuse at λ = ‖aᵢ − aⱼ‖ / (w · (1/mᵢ + 1/mⱼ)). Levels of very
 * many, tiny clusters cost a solver the most and are nobody's answer, so the scout contracts by that.
 */
final class Pairing {
    private Pairing() {}

    /** Joins the half of the nodes that would fuse soonest, each to the neighbour that it would fuse with. */
    static Partition of(Graph graph, Parallel parallel) {
        Edges edges = graph.edges();
        double[] mass = graph.mass();
        double[] values = graph.nodes().values();
        Distance distance = Distance.forDimension(graph.nodes().dimension());
        double[] fusing = new double[edges.count()];
        parallel.ranges(edges.count(), 8192, (start, end) -> {
            for (int edge = start; edge < end; edge++) {
                int one = edges.from()[edge];
                int other = edges.to()[edge];
                fusing[edge] = Math.sqrt(distance.between(values, one, values, other, Double.POSITIVE_INFINITY))
                        / (edges.weight()[edge] * (1 / mass[one] + 1 / mass[other]));
            }
        });
        double[] soonest = new double[mass.length];
        int[] partner = new int[mass.length];
        Arrays.fill(soonest, Double.POSITIVE_INFINITY);
        for (int end = 0; end < 2 * edges.count(); end++) {
            int edge = end / 2;
            int node = (end % 2 == 0 ? edges.from() : edges.to())[edge];
            if (fusing[edge] < soonest[node]) {
                soonest[node] = fusing[edge];
                partner[node] = edges.from()[edge] + edges.to()[edge] - node;
            }
        }
        int stride = 1 + mass.length / 4096;
        double[] sample = IntStream.range(0, mass.length / stride)
                .mapToDouble(at -> soonest[at * stride])
                .sorted()
                .toArray();
        double bar = Math.min(Double.MAX_VALUE, sample[sample.length / 2]);
        DisjointSets sets = new DisjointSets(mass.length);
        for (int node = 0; node < mass.length; node++) {
            if (soonest[node] <= bar) {
                sets.union(node, partner[node]);
            }
        }
        return sets.toPartition();
    }
}
