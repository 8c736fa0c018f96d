package dev.sluice.solver;

import dev.sluice.graph.DisjointSets;
import dev.sluice.graph.Edges;
import dev.sluice.graph.IntList;
import dev.sluice.graph.Partition;
import java.util.Arrays;

/**
 * A spanning forest of one group, made of edges whose z_l has room in its ball. Nodes are numbered from 0 within the
 * group. The arrays are reused from group to group and may be longer than their content.
 *
 * <p>This is Kruskal's algorithm, except that edges with ample room are taken as they come. Few are then left to sort,
 * and most z_l are never read.
 */
final class SlackTree {
    /** All nodes, each before its parent. */
    int[] order = {};
    /** Each node's parent, or −1. Until the tree is rooted, the XOR of its neighbours, which names the last one left. */
    int[] parent = {};
    /** The problem's edge from each node to its parent, found in the same way. */
    int[] link = {};

    private int[] degree = {};
    private DisjointSets sets = new DisjointSets(0);
    private final IntList waiting = new IntList();
    private long[] bySlack = {};

    /** The room in the edges' balls. */
    interface Room {
        boolean isAmple(int edge);

        /** Any measure of it within a float's range. Rounding may make it slightly negative. */
        float slack(int edge);
    }

    void build(Edges edges, Partition groups, int group, Room room) {
        int count = groups.size(group);
        clear(count);
        for (int local = 0; local < count; local++) {
            joinAmple(edges, groups, groups.members()[groups.start(group) + local], room);
        }
        joinWaiting(edges, groups.ranks(), room);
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

    private void joinAmple(Edges edges, Partition groups, int node, Room room) {
        int[] labels = groups.labels();
        int[] ranks = groups.ranks();
        int[] to = edges.to();
        int own = ranks[node];
        int root = own;
        for (int edge = edges.first()[node], end = edges.first()[node + 1]; edge < end; edge++) {
            int lower = to[edge];
            if (labels[lower] == labels[node] && sets.find(ranks[lower]) != root) {
                if (room.isAmple(edge)) {
                    join(own, ranks[lower], edge);
                    root = sets.find(own);
                } else {
                    waiting.add(edge);
                }
            }
        }
    }

    private void joinWaiting(Edges edges, int[] ranks, Room room) {
        if (bySlack.length < waiting.size()) {
            bySlack = new long[2 * waiting.size()];
        }
        int open = 0;
        for (int w = 0; w < waiting.size(); w++) {
            int edge = waiting.get(w);
            if (sets.find(ranks[edges.from()[edge]]) != sets.find(ranks[edges.to()[edge]])) {
                bySlack[open++] = (long) Float.floatToRawIntBits(Math.abs(room.slack(edge))) << Integer.SIZE | edge;
            }
        }
        Arrays.sort(bySlack, 0, open);
        for (int w = open - 1; w >= 0; w--) {
            int edge = (int) bySlack[w];
            join(ranks[edges.from()[edge]], ranks[edges.to()[edge]], edge);
        }
    }

    private void join(int one, int other, int edge) {
        if (sets.union(one, other)) {
            attach(one, other, edge, 1);
            attach(other, one, edge, 1);
        }
    }

    /** Takes leaves off until only the roots remain. */
    private void peel(int count) {
        int found = 0;
        for (int node = count - 1; node >= 0; node--) {
            if (degree[node] <= 1) {
                order[found++] = node;
            }
        }
        for (int next = 0; next < count; next++) {
            int leaf = order[next];
            if (degree[leaf] == 0) {
                parent[leaf] = -1;
            } else {
                attach(parent[leaf], leaf, link[leaf], -1);
                if (degree[parent[leaf]] == 1) {
                    order[found++] = parent[leaf];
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
