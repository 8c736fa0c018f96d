package dev.sluice.solve.dual;

import dev.sluice.core.compute.IntList;
import dev.sluice.core.graph.DisjointSets;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Partition;
import java.util.Arrays;

/**
 * A spanning forest of one group, made of edges whose z_l has slack in its ball. Nodes are numbered from 0 within the
 * group. The arrays are reused from group to group and may be longer than their content.
 *
 * <p>This is Kruskal's algorithm, on a few classes of slack. Edges with ample slack are taken as they come, so
 * that most z_l are never read.
 */
final class SlackTree {
    private static final double[] LESSER_SHARES = {0.5, 0.2, 0.05, 1e-2, 1e-3, 1e-5, 0};

    /** All nodes, each before its parent. */
    int[] order = {};
    /** Each node's parent, or −1. Until the tree is rooted, the XOR of its neighbours, which names the last one left. */
    int[] parent = {};
    /** The problem's edge from each node to its parent, found in the same way. */
    int[] link = {};

    private int[] degree = {};
    private DisjointSets sets = new DisjointSets(0);
    private final IntList waiting = new IntList();

    /** The slack in the edges' balls. */
    interface Slack {
        /** Whether the edge has this share of ample slack. */
        boolean has(int edge, double share);
    }

    void build(Edges edges, Partition groups, int group, Slack slack) {
        int count = groups.size(group);
        clear(count);
        for (int local = 0; local < count; local++) {
            joinAmple(edges, groups, groups.members()[groups.start(group) + local], slack);
        }
        joinWaiting(edges, groups.ranks(), slack);
        peel(count);
    }

    private void clear(int count) {
        if (order.length < count) {
            order = new int[count + count / 8];
            parent = new int[order.length];
            link = new int[order.length];
            degree = new int[order.length];
        }
        Arrays.fill(degree, 0, count, 0);
        Arrays.fill(parent, 0, count, 0);
        Arrays.fill(link, 0, count, 0);
        sets = new DisjointSets(count);
        waiting.clear();
    }

    private void joinAmple(Edges edges, Partition groups, int node, Slack slack) {
        int[] labels = groups.labels();
        int[] ranks = groups.ranks();
        int[] to = edges.to();
        int own = ranks[node];
        int root = own;
        for (int edge = edges.first()[node], end = edges.first()[node + 1]; edge < end; edge++) {
            int lower = to[edge];
            if (labels[lower] == labels[node] && sets.find(ranks[lower]) != root) {
                if (slack.has(edge, 1)) {
                    join(own, ranks[lower], edge);
                    root = sets.find(own);
                } else {
                    waiting.add(edge);
                }
            }
        }
    }

    /** Asks less and less of the edges that wait, and drops those that would close a cycle. */
    private void joinWaiting(Edges edges, int[] ranks, Slack slack) {
        int[] open = waiting.toArray();
        int count = open.length;
        for (double least : LESSER_SHARES) {
            int left = 0;
            for (int w = 0; w < count; w++) {
                int one = ranks[edges.from()[open[w]]];
                int other = ranks[edges.to()[open[w]]];
                if (sets.find(one) == sets.find(other)) {
                    continue;
                }
                if (least == 0 || slack.has(open[w], least)) {
                    join(one, other, open[w]);
                } else {
                    open[left++] = open[w];
                }
            }
            count = left;
        }
    }

    private void join(int one, int other, int edge) {
        if (sets.union(one, other)) {
            attach(one, other, edge, 1);
            attach(other, one, edge, 1);
        }
    }

    /** Takes leaves off until only the roots remain, in nearly descending order, which keeps memory access local. */
    private void peel(int count) {
        int found = 0;
        for (int next = count - 1; next >= 0; next--) {
            for (int leaf = next; leaf >= next && degree[leaf] <= 1; leaf = parent[leaf]) {
                order[found++] = leaf;
                if (degree[leaf] == 0) {
                    parent[leaf] = -1;
                } else {
                    attach(parent[leaf], leaf, link[leaf], -1);
                }
            }
        }
    }

    private void attach(int node, int neighbor, int edge, int change) {
        degree[node] += change;
        parent[node] ^= neighbor;
        link[node] ^= edge;
    }
}
