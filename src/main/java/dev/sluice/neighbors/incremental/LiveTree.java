package dev.sluice.neighbors.incremental;

import dev.sluice.core.compute.Distance;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Points;
import dev.sluice.neighbors.exact.BoxTree;
import dev.sluice.neighbors.exact.NeighborLists;
import dev.sluice.neighbors.exact.SpatialOrder;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A tree of bounding boxes that takes nodes in and out. Its boxes never shrink, so it must be built anew now and then. */
final class LiveTree implements LiveIndex {
    private static final int LEAF_SIZE = 16;
    /** Points that arrive in order make one long branch. */
    private static final int DEEPEST = 100;
    /** Covers rounding: a box's distance must never come out above that of a point in it. */
    private static final double SHRINK = 1 - 1e-11;

    private final Points points;
    private final NeighborLists lists;
    private final int[] component;
    private final Distance distance;
    private final Box[] leafOf;
    private final Box root;
    private int depth;

    private final class Box {
        final double[] corners = new double[2 * points.dimension()];
        final @Nullable Box parent;
        double reach;
        int component;
        int[] nodes = {};
        Box[] children = {};

        Box(@Nullable Box parent, int[] members, int start, int end) {
            this.parent = parent;
            int d = points.dimension();
            Arrays.fill(corners, 0, d, Double.POSITIVE_INFINITY);
            Arrays.fill(corners, d, 2 * d, Double.NEGATIVE_INFINITY);
            component = LiveTree.this.component[members[start]];
            if (end - start > LEAF_SIZE) {
                divide(members, start, end);
                return;
            }
            nodes = Arrays.copyOfRange(members, start, end);
            for (int node : nodes) {
                leafOf[node] = this;
                enclose(node);
            }
        }

        void divide(int[] members, int start, int end) {
            int middle = (start + end) >>> 1;
            children = new Box[] {new Box(this, members, start, middle), new Box(this, members, middle, end)};
            nodes = new int[0];
            for (Box child : children) {
                BoxTree.extend(corners, 0, child.corners, 0, points.dimension());
                BoxTree.extend(corners, 0, child.corners, points.dimension(), points.dimension());
                reach = Math.max(reach, child.reach);
                component = component == child.component ? component : -1;
            }
        }

        void enclose(int node) {
            BoxTree.extend(corners, 0, points.values(), node * points.dimension(), points.dimension());
            reach = Math.max(reach, lists.reach(node));
            component = component == LiveTree.this.component[node] ? component : -1;
        }

        double distanceFrom(int node) {
            int d = points.dimension();
            double[] values = points.values();
            double sum = 0;
            for (int k = 0; k < d; k++) {
                double below = corners[k] - values[node * d + k];
                double above = values[node * d + k] - corners[d + k];
                double twice = (below + Math.abs(below)) + (above + Math.abs(above));
                sum += twice * twice;
            }
            return SHRINK / 4 * sum;
        }
    }

    /** Holds the first so many nodes, which should be in spatial order. The arrays are read as they change. */
    LiveTree(Points points, NeighborLists lists, int[] component, int count) {
        this.points = points;
        this.lists = lists;
        this.component = component;
        distance = Distance.forDimension(points.dimension());
        leafOf = new Box[points.count()];
        root = new Box(null, IntStream.range(0, count).toArray(), 0, count);
    }

    @Override
    public boolean isLopsided() {
        return depth > DEEPEST;
    }

    @Override
    public void add(int node) {
        Box box = root;
        int steps = 0;
        for (; box.children.length > 0; steps++) {
            box = box.children[box.children[0].distanceFrom(node) <= box.children[1].distanceFrom(node) ? 0 : 1];
        }
        depth = Math.max(depth, steps);
        box.nodes = Arrays.copyOf(box.nodes, box.nodes.length + 1);
        box.nodes[box.nodes.length - 1] = node;
        leafOf[node] = box;
        for (Box above = box; above != null; above = above.parent) {
            BoxTree.extend(above.corners, 0, points.values(), node * points.dimension(), points.dimension());
        }
        widen(node);
        if (box.nodes.length > 2 * LEAF_SIZE) {
            int[] members = box.nodes;
            int[] sorted = Arrays.stream(SpatialOrder.of(points.select(members), Parallel.SERIAL))
                    .map(at -> members[at])
                    .toArray();
            box.divide(sorted, 0, sorted.length);
        }
    }

    @Override
    public void remove(int node) {
        leafOf[node].nodes =
                Arrays.stream(leafOf[node].nodes).filter(other -> other != node).toArray();
    }

    @Override
    public void widen(int node) {
        for (Box box = leafOf[node]; box != null && box.reach < lists.reach(node); box = box.parent) {
            box.reach = lists.reach(node);
        }
    }

    @Override
    public void renew(int node) {
        for (Box box = leafOf[node]; box != null; box = box.parent) {
            box.enclose(node);
        }
    }

    @Override
    public void search(int node, Search search) {
        visit(root, node, search);
    }

    private void visit(Box box, int node, Search search) {
        if (box.children.length == 0) {
            double bound = search.bound(box.reach, box.component);
            for (int other : box.nodes) {
                double squared = distance.between(points.values(), node, points.values(), other, bound);
                if (squared <= bound
                        && other != node
                        && squared <= search.bound(lists.reach(other), component[other])) {
                    search.found(other, squared);
                    bound = search.bound(box.reach, box.component);
                }
            }
        } else {
            double left = box.children[0].distanceFrom(node);
            double right = box.children[1].distanceFrom(node);
            Box nearer = box.children[left <= right ? 0 : 1];
            Box farther = box.children[left <= right ? 1 : 0];
            if (Math.min(left, right) <= search.bound(nearer.reach, nearer.component)) {
                visit(nearer, node, search);
            }
            if (Math.max(left, right) <= search.bound(farther.reach, farther.component)) {
                visit(farther, node, search);
            }
        }
    }
}
