package dev.sluice.neighbors.incremental;

import dev.sluice.core.compute.IntList;
import dev.sluice.core.graph.Edges;
import java.util.Arrays;

/**
 * Edges that come and go without the others being renumbered. As in {@link Edges}, an edge points from its higher node.
 * A node has the <em>ends</em> of its edges: 2e is edge e at its higher node, and 2e + 1 at its lower one.
 */
public final class LiveEdges {
    /** In place of an end. */
    public static final int NONE = -1;

    private static final int[] NO_ENDS = {};

    private final int[][] ends;
    private final IntList free = new IntList();
    private int[] nodeOfEnd;
    private double[] weight;
    private int used;

    LiveEdges(Edges edges, int nodeCapacity) {
        used = edges.count();
        weight = Arrays.copyOf(edges.weight(), used + used / 8 + 16);
        nodeOfEnd = new int[2 * weight.length];
        int[] degree = new int[nodeCapacity];
        for (int end = 0; end < 2 * used; end++) {
            nodeOfEnd[end] = (end % 2 == 0 ? edges.from() : edges.to())[end / 2];
            degree[nodeOfEnd[end]]++;
        }
        ends = new int[nodeCapacity][];
        Arrays.setAll(ends, node -> degree[node] == 0 ? NO_ENDS : new int[degree[node]]);
        for (int end = 2 * used - 1; end >= 0; end--) {
            ends[nodeOfEnd[end]][--degree[nodeOfEnd[end]]] = end;
        }
    }

    public int count() {
        return used - free.size();
    }

    /** No edge has this number or a higher one. */
    public int bound() {
        return used;
    }

    /** The array is only to be read. It stays as it is when the node's edges change. */
    public int[] ends(int node) {
        return ends[node];
    }

    /** The node at the edge's other end. */
    public int across(int end) {
        return nodeOfEnd[end ^ 1];
    }

    /** 1 if the edge points away from this end, and otherwise −1. */
    public static double sign(int end) {
        return 1 - 2 * (end & 1);
    }

    public int from(int edge) {
        return nodeOfEnd[2 * edge];
    }

    public int to(int edge) {
        return nodeOfEnd[2 * edge + 1];
    }

    public double weight(int edge) {
        return weight[edge];
    }

    /** The edge between two nodes, or −1. */
    int find(int one, int other) {
        for (int end : ends[one]) {
            if (across(end) == other) {
                return end / 2;
            }
        }
        return -1;
    }

    void setWeight(int edge, double value) {
        weight[edge] = value;
    }

    int add(int one, int other, double value) {
        int edge = free.size() > 0 ? free.swapOut(free.size() - 1) : used++;
        if (edge == weight.length) {
            weight = Arrays.copyOf(weight, edge + edge / 4);
            nodeOfEnd = Arrays.copyOf(nodeOfEnd, 2 * weight.length);
        }
        weight[edge] = value;
        give(2 * edge, Math.max(one, other));
        give(2 * edge + 1, Math.min(one, other));
        return edge;
    }

    void remove(int edge) {
        take(2 * edge);
        take(2 * edge + 1);
        free.add(edge);
    }

    private void give(int end, int node) {
        nodeOfEnd[end] = node;
        ends[node] = Arrays.copyOf(ends[node], ends[node].length + 1);
        ends[node][ends[node].length - 1] = end;
    }

    private void take(int end) {
        int[] old = ends[nodeOfEnd[end]];
        int[] rest = old.length == 1 ? NO_ENDS : Arrays.copyOf(old, old.length - 1);
        for (int at = 0; at < rest.length; at++) {
            rest[at] = rest[at] == end ? old[rest.length] : rest[at];
        }
        ends[nodeOfEnd[end]] = rest;
    }
}
