package dev.sluice.neighbors.exact;

import dev.sluice.core.compute.Distance;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.DisjointSets;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.GaussianWeights;
import dev.sluice.core.graph.Points;
import java.util.Arrays;

/**
 * Which nodes a node links to: those that hold one of its k nearest <em>rows</em>. Without duplicates that is its whole
 * neighbour list. With them it is the paper's graph in which all copies of a neighbour are taken or none.
 * With {@link AdaptiveWeights} a node always links to its whole list.
 */
@SuppressWarnings("ArrayRecordComponent")
public record Links(
        Points nodes, double[] mass, NeighborLists lists, int neighbors, double phi, Kind kind, GroupBias bias) {
    /** How edges weigh. With {@link #SHARED} the lists come from other coordinates than the nodes'; see {@link Affinity}. */
    public enum Kind {
        GAUSSIAN,
        ADAPTIVE,
        SHARED
    }

    public Links(Points nodes, double[] mass, NeighborLists lists, int neighbors, double phi, boolean adaptive) {
        this(nodes, mass, lists, neighbors, phi, adaptive ? Kind.ADAPTIVE : Kind.GAUSSIAN, GroupBias.NONE);
    }

    public boolean adaptive() {
        return kind != Kind.GAUSSIAN;
    }

    /** How many entries at the head of the node's list it links to. */
    public int count(int node) {
        if (adaptive()) {
            return lists.k();
        }
        int taken = 0;
        for (double rows = mass[node] - 1; taken < lists.k() && rows < neighbors; taken++) {
            rows += mass[target(node, taken)];
        }
        return taken;
    }

    public int target(int node, int position) {
        return lists.nodes()[node * lists.k() + position];
    }

    public boolean linksTo(int node, int other) {
        double rows = mass[node] - 1;
        for (int position = 0; position < lists.k() && (adaptive() || rows < neighbors); position++) {
            if (target(node, position) == other) {
                return true;
            }
            rows += mass[target(node, position)];
        }
        return false;
    }

    /** Whether the node links to the other, and not weakly. */
    public boolean isStrong(int node, int other) {
        for (int position = count(node) - 1; position >= 0; position--) {
            if (target(node, position) == other) {
                return lists.distances()[node * lists.k() + position] <= strongReach();
            }
        }
        return false;
    }

    /** The squared length up to which a link is not weak. */
    double strongReach() {
        return adaptive() ? Double.POSITIVE_INFINITY : -Math.log(GaussianWeights.WEAK_WEIGHT) / phi;
    }

    /** The components of the links that are not weak. */
    public DisjointSets strongComponents() {
        DisjointSets sets = new DisjointSets(nodes.count());
        double reach = strongReach();
        for (int node = 0; node < nodes.count(); node++) {
            int count = count(node);
            for (int p = 0; p < count && lists.distances()[node * lists.k() + p] <= reach; p++) {
                sets.union(node, target(node, p));
            }
        }
        return sets;
    }

    /** The weight of the edge between two nodes: that of one pair of rows, times the number of pairs. */
    public double weight(Distance distance, int owner, int lower, long[] bridges) {
        return plainWeight(distance, owner, lower, bridges) * bias.factor(owner, lower);
    }

    private double plainWeight(Distance distance, int owner, int lower, long[] bridges) {
        if (kind == Kind.SHARED) {
            return Affinity.toWeight(Affinity.of(lists, owner, lower)) * mass[owner] * mass[lower];
        }
        double squared = distance.between(nodes.values(), owner, nodes.values(), lower, Double.POSITIVE_INFINITY);
        if (kind == Kind.ADAPTIVE) {
            return AdaptiveWeights.of(this, owner, lower, squared);
        }
        double weight = GaussianWeights.weight(phi, squared);
        if (weight < GaussianWeights.WEAK_WEIGHT && Arrays.binarySearch(bridges, pair(owner, lower)) >= 0) {
            weight = GaussianWeights.WEAK_WEIGHT;
        }
        return weight * mass[owner] * mass[lower];
    }

    /** Two nodes in a long, the higher one first, so that pairs sort as edges do. */
    public static long pair(int one, int other) {
        return (long) Math.max(one, other) << 32 | Math.min(one, other);
    }

    public static int owner(long pair) {
        return (int) (pair >>> 32);
    }

    public static int lower(long pair) {
        return (int) pair;
    }

    /** All edges: the links in either direction, and the bridges. */
    Edges edges(long[] bridges, Parallel parallel) {
        int n = nodes.count();
        int[] counts = new int[n];
        int[] end = new int[n + 1];
        for (int node = 0; node < n; node++) {
            counts[node] = count(node);
            for (int p = 0; p < counts[node]; p++) {
                end[Math.max(node, target(node, p)) + 1]++;
            }
        }
        for (long bridge : bridges) {
            end[owner(bridge) + 1]++;
        }
        accumulate(end);
        int[] start = end.clone();
        int[] lowers = new int[end[n]];
        for (int node = 0; node < n; node++) {
            for (int p = 0; p < counts[node]; p++) {
                lowers[end[Math.max(node, target(node, p))]++] = Math.min(node, target(node, p));
            }
        }
        for (long bridge : bridges) {
            lowers[end[owner(bridge)]++] = lower(bridge);
        }
        int[] first = new int[n + 1];
        parallel.ranges(n, 1024, (from, to) -> {
            for (int node = from; node < to; node++) {
                first[node + 1] = sortDistinct(lowers, start[node], end[node]);
            }
        });
        accumulate(first);
        Edges edges = new Edges(first, new int[first[n]], new int[first[n]], new double[first[n]]);
        Distance distance = Distance.forDimension(nodes.dimension());
        parallel.ranges(n, 1024, (from, to) -> {
            for (int node = from; node < to; node++) {
                for (int edge = first[node]; edge < first[node + 1]; edge++) {
                    edges.from()[edge] = node;
                    edges.to()[edge] = lowers[start[node] + edge - first[node]];
                    edges.weight()[edge] = weight(distance, node, edges.to()[edge], bridges);
                }
            }
        });
        return edges;
    }

    private static void accumulate(int[] counts) {
        for (int i = 1; i < counts.length; i++) {
            counts[i] += counts[i - 1];
        }
    }

    private static int sortDistinct(int[] values, int start, int end) {
        Arrays.sort(values, start, end);
        int next = start;
        for (int i = start; i < end; i++) {
            if (next == start || values[next - 1] != values[i]) {
                values[next++] = values[i];
            }
        }
        return next - start;
    }
}
