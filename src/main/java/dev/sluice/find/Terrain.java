package dev.sluice.find;

import dev.sluice.graph.Edges;
import dev.sluice.graph.Graph;
import dev.sluice.graph.Parallel;
import dev.sluice.graph.Partition;
import dev.sluice.graph.Points;
import dev.sluice.graph.Spacing;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A graph with the lengths of its edges, along which strays find the nearest cluster. Safe for several threads. */
public final class Terrain {
    /** An outlier is more than so many of its cluster's wider neighbourhoods away from it. */
    private static final double FAR_RADII = 3;

    private static final double WIDER = 0.9;

    final Graph graph;
    /** The rows, counted by their weight. */
    final double size;

    final Spacing spacing;
    final double[] squaredLength;

    /** Node i's edges, in both directions, are {@code incident[first[i]]} up to {@code incident[first[i + 1]]}. */
    private final int[] first;

    private final int[] incident;

    /** For each node, the best way to a core so far: its group, its sum of squared steps, and the largest of those. */
    private static final class Ways {
        final int[] group;
        final double[] distance;
        final double[] leap;

        Ways(Partition clusters, int[] cores) {
            int[] groupOfCluster = new int[clusters.count()];
            Arrays.fill(groupOfCluster, -1);
            IntStream.range(0, cores.length).forEach(core -> groupOfCluster[cores[core]] = core);
            group = Arrays.stream(clusters.labels())
                    .map(cluster -> groupOfCluster[cluster])
                    .toArray();
            distance = Arrays.stream(group)
                    .mapToDouble(core -> core < 0 ? Double.POSITIVE_INFINITY : 0)
                    .toArray();
            leap = new double[group.length];
        }

        /** Returns whether the step is a better way. */
        boolean extend(int from, int to, double step) {
            if (distance[from] + step >= distance[to]) {
                return false;
            }
            distance[to] = distance[from] + step;
            group[to] = group[from];
            leap[to] = Math.max(leap[from], step);
            return true;
        }
    }

    public Terrain(Graph graph, Spacing spacing, Parallel parallel) {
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
        int[] ends = new int[2 * edges.count()];
        Arrays.setAll(ends, end -> end % 2 == 0 ? edges.from()[end / 2] : edges.to()[end / 2]);
        Partition byNode = new Partition(ends, graph.nodes().count());
        first = IntStream.rangeClosed(0, byNode.count()).map(byNode::start).toArray();
        incident = Arrays.stream(byNode.members()).map(end -> end / 2).toArray();
    }

    /** Gives every node that the graph connects with a core to the nearest. */
    Grouping attach(Partition clusters, int[] cores) {
        return new Grouping(cores, waysTo(clusters, cores).group);
    }

    /** As {@link #attach}, but leaves out the nodes whose way has a leap that is long by both a core's size and its spacing. */
    public Grouping attachAllButOutliers(Partition clusters, int[] cores) {
        Ways ways = waysTo(clusters, cores);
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

    /** Dijkstra's search from all cores at once. Squared lengths make many short steps nearer than one leap. */
    private Ways waysTo(Partition clusters, int[] cores) {
        Ways ways = new Ways(clusters, cores);
        NodeQueue queue = new NodeQueue();
        for (int node = 0; node < ways.group.length; node++) {
            boolean reached = false;
            for (int at = first[node]; ways.distance[node] > 0 && at < first[node + 1]; at++) {
                int other = otherEnd(incident[at], node);
                reached |= ways.distance[other] == 0 && ways.extend(other, node, squaredLength[incident[at]]);
            }
            if (reached) {
                queue.add(node, ways.distance[node]);
            }
        }
        while (!queue.isEmpty()) {
            double reached = queue.leastDistance();
            int node = queue.remove();
            for (int at = first[node]; reached == ways.distance[node] && at < first[node + 1]; at++) {
                int other = otherEnd(incident[at], node);
                if (ways.extend(node, other, squaredLength[incident[at]])) {
                    queue.add(other, ways.distance[other]);
                }
            }
        }
        return ways;
    }

    private int otherEnd(int edge, int node) {
        return graph.edges().from()[edge] ^ graph.edges().to()[edge] ^ node;
    }
}
