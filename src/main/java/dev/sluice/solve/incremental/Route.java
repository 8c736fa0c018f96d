package dev.sluice.solve.incremental;

import dev.sluice.core.compute.IntList;
import dev.sluice.neighbors.incremental.LiveEdges;
import java.util.Arrays;

/**
 * A cluster's nodes in the order that {@link Routing} goes through backwards. A node's <em>rank</em> is its place here, and
 * its <em>link</em> the edge to an earlier node that it tries first. Any order is correct, and one that follows edges
 * with slack saves detours, so it is renewed only once these have cost more than that does.
 */
final class Route {
    /** In place of a node that has left. */
    static final int GONE = -1;

    /** The search takes edges with this share of c_l² free, and those with less only when it has no others. */
    private static final double[] FREE_SHARES = {0.5, 0.2, 0.05, 0};

    // By rank: the node, its link's end or none, the node across that link, and the link's c_l.
    int[] nodes = {};
    int[] ends = {};
    int[] parents = {};
    double[] radii = {};
    int length;

    /** The nodes that detours have visited since the order was renewed. */
    long waste;

    /** The nodes from this rank on have only been put at the end. */
    private int ordered;

    /** Returns the node's rank. */
    int add(int node) {
        if (length == nodes.length) {
            nodes = Arrays.copyOf(nodes, length + length / 2 + 1);
            ends = Arrays.copyOf(ends, nodes.length);
            parents = Arrays.copyOf(parents, nodes.length);
            radii = Arrays.copyOf(radii, nodes.length);
        }
        nodes[length] = node;
        ends[length] = LiveEdges.NONE;
        return length++;
    }

    /** The nodes from this rank on. */
    private int[] from(int rank) {
        int[] present = new int[length - rank];
        int count = 0;
        for (int at = rank; at < length; at++) {
            present[count] = nodes[at];
            count += nodes[at] == GONE ? 0 : 1;
        }
        return Arrays.copyOf(present, count);
    }

    void link(int rank, int end, LiveSolution live) {
        ends[rank] = end;
        parents[rank] = live.edges.across(end);
        radii[rank] = live.radius(end / 2);
    }

    /** Orders all nodes anew. */
    void renew(LiveSolution live) {
        ordered = 0;
        waste = 0;
        extend(live);
    }

    /** Orders the nodes that were put at the end: breadth first from the others, or else from the one in their middle. */
    void extend(LiveSolution live) {
        int[] late = from(ordered);
        for (int node : late) {
            live.rank[node] = -1;
        }
        length = ordered;
        IntList waiting = new IntList();
        for (int at = 0; at < late.length && ordered > 0; at++) {
            int node = late[at];
            for (int end : live.edges.ends(node)) {
                int other = live.edges.across(end);
                if (live.rank[node] < 0
                        && live.rank[other] >= 0
                        && live.rank[other] < ordered
                        && live.label[other] == live.label[node]) {
                    offer(live, end ^ 1, FREE_SHARES[0], waiting);
                }
            }
        }
        search(live, ordered, waiting);
        for (int at = late.length / 2; length < ordered + late.length; at++) {
            int root = late[at % late.length];
            if (live.rank[root] < 0) {
                live.rank[root] = add(root);
                search(live, length - 1, waiting);
            }
        }
        ordered = length;
    }

    private void search(LiveSolution live, int first, IntList waiting) {
        LiveEdges edges = live.edges;
        for (int next = first; next < length || admit(live, waiting); next++) {
            int label = live.label[nodes[next]];
            for (int end : edges.ends(nodes[next])) {
                if (live.rank[edges.across(end)] < 0 && live.label[edges.across(end)] == label) {
                    offer(live, end, FREE_SHARES[0], waiting);
                }
            }
        }
    }

    /** Takes the freest of the edges that wait, and returns whether any led to a new node. */
    private boolean admit(LiveSolution live, IntList waiting) {
        int before = length;
        for (int level = 1; level < FREE_SHARES.length && length == before; level++) {
            int[] waited = waiting.toArray();
            waiting.clear();
            for (int end : waited) {
                if (live.rank[live.edges.across(end)] < 0) {
                    offer(live, end, FREE_SHARES[level], waiting);
                }
            }
        }
        return length > before;
    }

    private void offer(LiveSolution live, int end, double share, IntList waiting) {
        double radius = live.radius(end / 2);
        if (share == 0 || live.flows.free(live.z, end / 2, radius) >= share * radius * radius) {
            int node = live.edges.across(end);
            live.rank[node] = add(node);
            link(live.rank[node], end ^ 1, live);
        } else {
            waiting.add(end);
        }
    }
}
