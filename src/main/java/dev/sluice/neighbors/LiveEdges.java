package dev.sluice.neighbors;

import dev.sluice.compute.IntList;
import dev.sluice.graph.Edges;
import java.util.Arrays;

/**
 * Edges that come and go without the others being renumbered. As in {@link Edges}, an edge points from its higher node.
 * A node's edges are a chain of <em>ends</em>: 2e is edge e at its higher node, and 2e + 1 at its lower one. The
 * even ends, of the edges that the node owns, come first.
 */
public final class LiveEdges {
    /** The end of a chain. */
    public static final int NONE = -1;

    private final int[] firstEnd;
    private final IntList free = new IntList();
    private int[] nodeOfEnd;
    private int[] nextEnd;
    private double[] weight;
    private int used;

    LiveEdges(Edges edges, int nodeCapacity) {
        used = edges.count();
        weight = Arrays.copyOf(edges.weight(), used + used / 8 + 16);
        nodeOfEnd = new int[2 * weight.length];
        nextEnd = new int[nodeOfEnd.length];
        firstEnd = new int[nodeCapacity];
        Arrays.fill(firstEnd, NONE);
        for (int edge = used - 1; edge >= 0; edge--) {
            push(2 * edge + 1, edges.to()[edge]);
        }
        for (int edge = used - 1; edge >= 0; edge--) {
            push(2 * edge, edges.from()[edge]);
        }
    }

    public int count() {
        return used - free.size();
    }

    /** No edge has this number or a higher one. */
    public int bound() {
        return used;
    }

    public int firstEnd(int node) {
        return firstEnd[node];
    }

    public int nextEnd(int end) {
        return nextEnd[end];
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
        int end = firstEnd[one];
        while (end != NONE && across(end) != other) {
            end = nextEnd[end];
        }
        return end >> 1;
    }

    void setWeight(int edge, double value) {
        weight[edge] = value;
    }

    int add(int one, int other, double value) {
        int edge = free.size() > 0 ? free.swapOut(free.size() - 1) : used++;
        if (edge == weight.length) {
            weight = Arrays.copyOf(weight, edge + edge / 4);
            nodeOfEnd = Arrays.copyOf(nodeOfEnd, 2 * weight.length);
            nextEnd = Arrays.copyOf(nextEnd, nodeOfEnd.length);
        }
        weight[edge] = value;
        push(2 * edge, Math.max(one, other));
        append(2 * edge + 1, Math.min(one, other));
        return edge;
    }

    void remove(int edge) {
        unchain(2 * edge);
        unchain(2 * edge + 1);
        free.add(edge);
    }

    private void append(int end, int node) {
        int last = firstEnd[node];
        if (last == NONE) {
            push(end, node);
            return;
        }
        while (nextEnd[last] != NONE) {
            last = nextEnd[last];
        }
        nodeOfEnd[end] = node;
        nextEnd[end] = NONE;
        nextEnd[last] = end;
    }

    private void push(int end, int node) {
        nodeOfEnd[end] = node;
        nextEnd[end] = firstEnd[node];
        firstEnd[node] = end;
    }

    private void unchain(int end) {
        int before = firstEnd[nodeOfEnd[end]];
        if (before == end) {
            firstEnd[nodeOfEnd[end]] = nextEnd[end];
            return;
        }
        while (nextEnd[before] != end) {
            before = nextEnd[before];
        }
        nextEnd[before] = nextEnd[end];
    }
}
