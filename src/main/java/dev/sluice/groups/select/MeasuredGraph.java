package dev.sluice.groups.select;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Graph;
import dev.sluice.core.graph.Partition;
import dev.sluice.core.graph.Points;
import dev.sluice.neighbors.exact.Spacing;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A graph with the lengths of its edges, along which strays find the nearest cluster. Safe for several threads. */
public final class MeasuredGraph {
    /** An outlier is more than so many of its cluster's wider neighbourhoods away from it. */
    private static final double FAR_RADII = 3;

    private static final double WIDER = 0.9;

    final Graph graph;
    /** The rows, counted by their weight. */
    final double size;

    final Spacing spacing;
    final double[] squaredLength;

    public MeasuredGraph(Graph graph, Spacing spacing, Parallel parallel) {
        this.graph = graph;
        this.spacing = spacing;
        size = graph.rows().size();
        Edges edges = graph.edges();
        squaredLength = new double[edges.count()];
        parallel.ranges(edges.count(), Parallel.grain(graph.nodes().dimension()), (start, end) -> {
            for (int edge = start; edge < end; edge++) {
                squaredLength[edge] = graph.nodes().squaredDistance(edges.from()[edge], edges.to()[edge]);
            }
        });
    }

    /** The paths between a level's clusters, over the edges that it cuts. */
    ShortestPaths between(Partition clusters, int[] cut) {
        return new ShortestPaths(graph.edges(), squaredLength, cut, clusters.labels(), clusters.count());
    }

    /** Gives each node to the nearest core, unless its way has a leap that is long by both that core's size and its spacing. */
    Grouping attachAllButOutliers(Partition clusters, int[] cores) {
        int n = graph.nodes().count();
        int[] labels = clusters.labels();
        boolean[] isCore = new boolean[clusters.count()];
        Arrays.stream(cores).forEach(core -> isCore[core] = true);
        Edges edges = graph.edges();
        int[] needed = IntStream.range(0, edges.count())
                .filter(edge -> !isCore[labels[edges.from()[edge]]] || !isCore[labels[edges.to()[edge]]])
                .toArray();
        ShortestPaths.Ways ways = new ShortestPaths(
                        edges, squaredLength, needed, IntStream.range(0, n).toArray(), n)
                .waysTo(clusters, cores);
        double[] far = Arrays.stream(cores)
                .mapToDouble(core -> farFrom(clusters, core))
                .toArray();
        int[] groups = ways.group;
        Arrays.setAll(groups, node -> groups[node] >= 0 && ways.leap[node] <= far[groups[node]] ? groups[node] : -1);
        return new Grouping(cores, groups);
    }

    /** The squared distance beyond which a point is no part of the cluster. */
    private double farFrom(Partition clusters, int cluster) {
        int[] members = Arrays.copyOfRange(clusters.members(), clusters.start(cluster), clusters.start(cluster + 1));
        double[] radii = Arrays.stream(members)
                .mapToDouble(node -> spacing.radius()[node])
                .sorted()
                .toArray();
        double wide = FAR_RADII * radii[(int) (WIDER * (radii.length - 1))];
        Points points = graph.nodes();
        double variance = 0;
        for (int k = 0; k < points.dimension(); k++) {
            double origin = points.values()[members[0] * points.dimension() + k];
            double sum = 0;
            double squares = 0;
            for (int node : members) {
                double value = points.values()[node * points.dimension() + k] - origin;
                sum += value / members.length;
                squares += value * value / members.length;
            }
            variance += squares - sum * sum;
        }
        return Math.max(wide * wide, variance);
    }
}
