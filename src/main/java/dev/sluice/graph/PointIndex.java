package dev.sluice.graph;

/** Finds the stored point nearest to a new one. Safe for use by several threads. */
public final class PointIndex {
    private final int[] order;
    private final BoxTree tree;

    public PointIndex(Points points) {
        order = SpatialOrder.of(points, Parallel.SERIAL);
        tree = new BoxTree(points.select(order), 0, points.count());
    }

    public int nearest(double[] point) {
        BoxTree.Query query = new BoxTree.Query(new Points(point, 1, point.length), new Nearest(tree.points, 1));
        tree.search(query);
        return order[query.nearest.nodes[0]];
    }
}
