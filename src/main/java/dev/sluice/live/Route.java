package dev.sluice.live;

import dev.sluice.compute.IntList;
import dev.sluice.neighbors.LiveEdges;
import java.util.Arrays;

/**
 * A cluster's nodes in the order that {@link Routing} goes through backwards. A node's <em>rank</em> is its place here, and
 * its <em>link</em> the edge to an earlier node that it tries first. Any order is correct, and one that follows edges
 * with room saves detours, so it is renewed only once these have cost as much as that does.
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

    /** The nodes that detours have visited, or that have been put at the end, since the order was renewed. */
    long waste;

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
        waste++;
        return length++;
    }

    int[] inOrder() {
        return Arrays.stream(nodes, 0, length).filter(node -> node != GONE).toArray();
    }

    void link(int rank, int end, LiveSolution live) {
        ends[rank] = end;
        parents[rank] = live.edges.across(end);
        radii[rank] = live.radius(end / 2);
    }

    /** Breadth first, from the node in the middle of the old order. */
    void renew(LiveSolution live, Cluster cluster) {
        int[] members = cluster.members.toArray();
        int middle = nodes[length / 2] == GONE ? members[0] : nodes[length / 2];
        for (int node : members) {
            live.rank[node] = -1;
        }
        length = 0;
        search(live, middle);
        for (int at = 0; length < members.length; at++) {
            if (live.rank[members[at]] < 0) {
                search(live, members[at]);
            }
        }
        waste = 0;
    }

    private void search(LiveSolution live, int root) {
        LiveEdges edges = live.edges;
        int label = live.label[root];
        IntList waiting = new IntList();
        live.rank[root] = add(root);
        for (int next = length - 1; next < length; next++) {
            for (int end = edges.firstEnd(nodes[next]); end != LiveEdges.NONE; end = edges.nextEnd(end)) {
                if (live.rank[edges.across(end)] < 0 && live.label[edges.across(end)] == label) {
                    offer(live, end, FREE_SHARES[0], waiting);
                }
            }
            for (int level = 1; level < FREE_SHARES.length && next + 1 == length; level++) {
                int[] waited = waiting.toArray();
                waiting.clear();
                for (int end : waited) {
                    if (live.rank[edges.across(end)] < 0) {
                        offer(live, end, FREE_SHARES[level], waiting);
                    }
                }
            }
        }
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
