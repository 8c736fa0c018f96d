package dev.sluice.graph;

import java.util.Arrays;

/** Each node's k nearest other nodes, nearest first, with their squared distances. */
@SuppressWarnings("ArrayRecordComponent")
record NeighborLists(int k, int[] nodes, double[] distances) {
    /** Above this dimension boxes exclude too little to pay for themselves. */
    private static final int TREE_DIMENSIONS = 32;

    private static final int QUERY_BLOCK = 32;

    static NeighborLists empty(int nodeCount, int k) {
        return new NeighborLists(k, new int[Math.multiplyExact(nodeCount, k)], new double[nodeCount * k]);
    }

    /** Fills the lists of the given nodes. */
    void search(BoxTree tree, int[] queries, Parallel parallel) {
        if (k == 0) {
            return;
        }
        parallel.ranges(queries.length, QUERY_BLOCK, (start, end) -> {
            if (tree.points.dimension() <= TREE_DIMENSIONS) {
                descend(tree, queries, start, end);
            } else {
                compareWithAll(tree.points, queries, start, end);
            }
        });
    }

    /** Offers the tree's points, none of which they hold yet, to the lists of the given nodes. */
    void improve(BoxTree tree, int[] queries, Parallel parallel) {
        parallel.ranges(queries.length, QUERY_BLOCK, (start, end) -> {
            BoxTree.Query query = new BoxTree.Query(tree.points, new Nearest(tree.points, k));
            for (int q = start; q < end; q++) {
                query.row = queries[q];
                query.nearest.clear(Double.POSITIVE_INFINITY);
                for (int at = queries[q] * k; at < (queries[q] + 1) * k; at++) {
                    query.nearest.offer(nodes[at], distances[at]);
                }
                tree.search(query);
                set(queries[q], query.nearest);
            }
        });
    }

    /** Each node's squared distance to the last on its list. */
    double[] farthest() {
        double[] farthest = new double[distances.length / k];
        Arrays.setAll(farthest, node -> distances[node * k + k - 1]);
        return farthest;
    }

    void set(int node, Nearest nearest) {
        System.arraycopy(nearest.nodes, 0, nodes, node * k, k);
        System.arraycopy(nearest.distances, 0, distances, node * k, k);
    }

    private void descend(BoxTree tree, int[] queries, int start, int end) {
        BoxTree.Query query = new BoxTree.Query(tree.points, new Nearest(tree.points, k));
        for (int q = start; q < end; q++) {
            query.row = queries[q];
            query.skippedNode = queries[q];
            query.nearest.clear(Double.POSITIVE_INFINITY);
            tree.search(query);
            set(queries[q], query.nearest);
        }
    }

    /** Reads each point once for a whole block of queries, starting nearby so that the bounds tighten early. */
    private void compareWithAll(Points points, int[] queries, int start, int end) {
        Distance distance = Distance.forDimension(points.dimension());
        double[] values = points.values();
        Nearest[] found = new Nearest[end - start];
        for (int q = start; q < end; q++) {
            found[q - start] = new Nearest(points, k);
        }
        int origin = Math.max(0, queries[start] - 4 * QUERY_BLOCK);
        for (int step = 0; step < points.count(); step++) {
            int node = (origin + step) % points.count();
            for (int q = start; q < end; q++) {
                Nearest nearest = found[q - start];
                if (node != queries[q]) {
                    nearest.offer(node, distance.between(values, queries[q], values, node, nearest.bound));
                }
            }
        }
        for (int q = start; q < end; q++) {
            set(queries[q], found[q - start]);
        }
    }
}
