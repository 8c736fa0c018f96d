package dev.sluice.neighbors.exact;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.compute.TileKernel;
import dev.sluice.core.graph.Points;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Each node's k nearest other nodes, nearest first, with their squared distances. */
@SuppressWarnings("ArrayRecordComponent")
public record NeighborLists(int k, int[] nodes, double[] distances) {
    private static final int QUERY_BLOCK = 32;

    public static NeighborLists empty(int nodeCount, int k) {
        return new NeighborLists(k, new int[Math.multiplyExact(nodeCount, k)], new double[nodeCount * k]);
    }

    /** Fills all the lists, by descending the tree or else by tiles. */
    void search(BoxTree tree, boolean byTree, Parallel parallel) {
        if (k == 0) {
            return;
        }
        int[] queries = IntStream.range(0, tree.points.count()).toArray();
        if (byTree) {
            parallel.ranges(queries.length, QUERY_BLOCK, (start, end) -> descend(tree, queries, start, end));
            return;
        }
        int count = tree.points.count();
        int[] all = new int[Tiles.panelsFor(count) * TileKernel.PANEL];
        Arrays.setAll(all, node -> node < count ? node : -1);
        Tiles tiles = new Tiles(tree.points, all, parallel);
        parallel.ranges(
                queries.length,
                Tiles.BLOCK,
                (start, end) -> compareWithAll(tiles, tree.points, Arrays.copyOfRange(queries, start, end)));
    }

    /** The node's squared distance to the last on its list. */
    public double reach(int node) {
        return distances[node * k + k - 1];
    }

    /** In how many directions the points spread about each other, by maximum likelihood on so many neighbours. Ties can make it infinite. */
    public double dimension(int span) {
        double spread = 0;
        for (int start = 0; start < distances.length; start += k) {
            double last = logRoot(distances[start + span - 1]);
            for (int at = start; at < start + span - 1; at++) {
                spread += last - logRoot(distances[at]);
            }
        }
        return spread > 0 ? (double) distances.length / k * (span - 1) / spread : Double.POSITIVE_INFINITY;
    }

    static double logRoot(double squared) {
        return 0.5 * Math.log(Math.max(Double.MIN_NORMAL, squared));
    }

    /** The lists of the given nodes, with each neighbour under its next number. */
    public NeighborLists renumbered(int[] previous, int[] next) {
        NeighborLists lists = empty(previous.length, k);
        for (int node = 0; node < previous.length; node++) {
            for (int position = 0; position < k; position++) {
                lists.nodes[node * k + position] = next[nodes[previous[node] * k + position]];
                lists.distances[node * k + position] = distances[previous[node] * k + position];
            }
        }
        return lists;
    }

    public void set(int node, Nearest nearest) {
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

    /** Starts at the queries' own place in the spatial order, so that the bounds tighten early. */
    private void compareWithAll(Tiles tiles, Points points, int[] queries) {
        Nearest[] found = new Nearest[queries.length];
        Arrays.setAll(found, query -> new Nearest(points, k));
        Tiles.Collector collector = new Tiles.Collector() {
            @Override
            public double bound(int query) {
                return found[query].bound;
            }

            @Override
            public void offer(int query, int node, double squaredDistance) {
                found[query].offer(node, squaredDistance);
            }
        };
        Tiles.Block block = tiles.new Block(queries);
        int origin = queries[0] / TileKernel.PANEL;
        block.scan(origin, Tiles.panelsFor(points.count()), collector);
        block.scan(0, origin, collector);
        for (int query = 0; query < queries.length; query++) {
            set(queries[query], found[query]);
        }
    }
}
