package dev.sluice.groups.select;

import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Partition;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Edges with their squared lengths, listed by node, along which nodes find the nearest core. Safe for several threads. */
final class ShortestPaths {
    /** Node i's edges are the entries {@code first[i]} up to {@code first[i + 1]} of the other two. */
    private final int[] first;

    private final int[] target;
    private final double[] squaredLength;

    /** For each node, the best way to a core so far: its group, its sum of squared steps, and the largest of those. */
    static final class Ways {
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

    /** The given edges of a graph, between the places of their ends. */
    ShortestPaths(Edges edges, double[] squaredLengths, int[] chosen, int[] placeOfNode, int places) {
        first = new int[places + 2];
        for (int edge : chosen) {
            first[placeOfNode[edges.from()[edge]] + 2]++;
            first[placeOfNode[edges.to()[edge]] + 2]++;
        }
        for (int place = 2; place < first.length; place++) {
            first[place] += first[place - 1];
        }
        target = new int[2 * chosen.length];
        squaredLength = new double[target.length];
        for (int edge : chosen) {
            add(placeOfNode[edges.from()[edge]], placeOfNode[edges.to()[edge]], squaredLengths[edge]);
            add(placeOfNode[edges.to()[edge]], placeOfNode[edges.from()[edge]], squaredLengths[edge]);
        }
    }

    /** Dijkstra's search from all cores at once. Squared lengths make many short steps nearer than one leap. */
    Ways waysTo(Partition clusters, int[] cores) {
        Ways ways = new Ways(clusters, cores);
        NodeQueue queue = new NodeQueue();
        for (int node = 0; node < ways.group.length; node++) {
            boolean reached = false;
            for (int at = first[node]; ways.distance[node] > 0 && at < first[node + 1]; at++) {
                int other = target[at];
                reached |= ways.distance[other] == 0 && ways.extend(other, node, squaredLength[at]);
            }
            if (reached) {
                queue.add(node, ways.distance[node]);
            }
        }
        while (!queue.isEmpty()) {
            double reached = queue.leastDistance();
            int node = queue.remove();
            for (int at = first[node]; reached == ways.distance[node] && at < first[node + 1]; at++) {
                int other = target[at];
                if (ways.extend(node, other, squaredLength[at])) {
                    queue.add(other, ways.distance[other]);
                }
            }
        }
        return ways;
    }

    private void add(int place, int other, double squared) {
        int at = first[place + 1]++;
        target[at] = other;
        squaredLength[at] = squared;
    }
}
