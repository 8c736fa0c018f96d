package dev.sluice.core.graph;

/** Edges listed by node, each from both its ends: node i has the entries {@code first[i]} up to {@code first[i + 1]}. */
@SuppressWarnings("ArrayRecordComponent")
public record Adjacency(int[] first, int[] target, float[] weight) {
    public static Adjacency of(Edges edges) {
        int n = edges.nodeCount();
        int[] first = new int[n + 1];
        for (int edge = 0; edge < edges.count(); edge++) {
            first[edges.from()[edge] + 1]++;
            first[edges.to()[edge] + 1]++;
        }
        for (int node = 0; node < n; node++) {
            first[node + 1] += first[node];
        }
        int[] next = first.clone();
        Adjacency lists = new Adjacency(first, new int[first[n]], new float[first[n]]);
        for (int edge = 0; edge < edges.count(); edge++) {
            lists.set(next[edges.from()[edge]]++, edges.to()[edge], edges.weight()[edge]);
            lists.set(next[edges.to()[edge]]++, edges.from()[edge], edges.weight()[edge]);
        }
        return lists;
    }

    private void set(int at, int node, double value) {
        target[at] = node;
        weight[at] = (float) value;
    }
}
