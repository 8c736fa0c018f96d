package dev.sluice.core.graph;

import java.util.Arrays;

/** Union-find in which a set's root is its lowest member. Threads may work on disjoint sets at once. */
public final class DisjointSets {
    private final int[] parent;

    public DisjointSets(int size) {
        parent = new int[size];
        Arrays.setAll(parent, i -> i);
    }

    public int find(int member) {
        int node = member;
        while (parent[node] != node) {
            parent[node] = parent[parent[node]];
            node = parent[node];
        }
        return node;
    }

    /** Returns whether the two were in different sets. */
    public boolean union(int first, int second) {
        int a = find(first);
        int b = find(second);
        parent[Math.max(a, b)] = Math.min(a, b);
        return a != b;
    }

    /** The sets, numbered in the order of their lowest members. */
    public Partition toPartition() {
        int[] labels = new int[parent.length];
        int count = 0;
        for (int i = 0; i < labels.length; i++) {
            labels[i] = parent[i] == i ? count++ : labels[parent[i]];
        }
        return new Partition(labels, count);
    }
}
