package dev.sluice.neighbors.exact;

import dev.sluice.core.compute.FixedWidth;
import dev.sluice.core.graph.Points;
import java.lang.invoke.MethodHandles;
import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * Bounding boxes over a range of points, halved again and again in their given order. Searches are exact in any order;
 * in {@link SpatialOrder} this is a k-d tree. Box 1 is the root, and box b has the children 2b and 2b + 1.
 */
public final class BoxTree {
    static final int LEAF_SIZE = 16;

    /** A point that the tree measures costs about as much as this many in {@link Tiles}. */
    private static final int TILE_GAIN = 16;

    private static final int TRIAL_QUERIES = 12;

    /** Up to this dimension boxes exclude most points on any data. */
    private static final int ALWAYS_PRUNES = 4;

    private static final FixedWidth<Search> SEARCHES =
            new FixedWidth<>(MethodHandles.lookup(), Search.class, "TreeSearch");

    final Points points;
    /** For each box, its lowest and then its highest coordinates. */
    final double[] boxes;

    private final int start;
    private final int end;
    private final Search search;

    /** The descent, as a {@link FixedWidth} face. */
    interface Search {
        void visit(BoxTree tree, Query query, int box, int start, int end);
    }

    /** One thread's search: a row of some points, and what to leave out. */
    static final class Query {
        private static final int[] NO_GROUPS = {};

        final double[] values;
        final Nearest nearest;
        int row;
        int skippedNode = -1;
        IntPredicate wanted = node -> true;

        /** How many points have been measured. */
        long measured;
        /** A group whose points are left out, or −1; a box's group is −1 unless all its points share one. */
        int skippedGroup = -1;

        int[] groupOfNode = NO_GROUPS;
        int[] groupOfBox = NO_GROUPS;

        Query(Points from, Nearest nearest) {
            this.values = from.values();
            this.nearest = nearest;
        }
    }

    BoxTree(Points points, int start, int end) {
        this.points = points;
        this.start = start;
        this.end = end;
        int leaves = 1;
        while ((long) leaves * LEAF_SIZE < end - start) {
            leaves *= 2;
        }
        boxes = new double[2 * leaves * 2 * points.dimension()];
        search = SEARCHES.forDimension(points.dimension());
        enclose(1, start, end);
    }

    /** Offers the query every point that could be among its nearest. */
    void search(Query query) {
        search.visit(this, query, 1, start, end);
    }

    /** Whether searches for so many neighbours are cheaper here than in {@link Tiles}, by a trial of a few. */
    boolean prunes(int neighbors) {

        Query query = new Query(points, new Nearest(points, neighbors + 1));
        long allowed = (long) TRIAL_QUERIES * (end - start) / TILE_GAIN;
        for (int trial = 0;
                points.dimension() > ALWAYS_PRUNES && trial < TRIAL_QUERIES && query.measured <= allowed;
                trial++) {
            query.row = start + (int) ((2L * trial + 1) * (end - start) / (2 * TRIAL_QUERIES));
            query.nearest.clear(Double.POSITIVE_INFINITY);
            search(query);
        }
        return query.measured <= allowed;
    }

    int[] groupOfBox(int[] groupOfNode) {
        int[] groups = new int[boxes.length / (2 * points.dimension())];
        label(groups, groupOfNode, 1, start, end);
        return groups;
    }

    public static void extend(double[] boxes, int box, double[] values, int row, int d) {
        for (int k = 0; k < d; k++) {
            double value = values[row + k];
            if (value < boxes[box + k]) {
                boxes[box + k] = value;
            }
            if (value > boxes[box + d + k]) {
                boxes[box + d + k] = value;
            }
        }
    }

    private void enclose(int box, int from, int to) {
        int d = points.dimension();
        int at = box * 2 * d;
        Arrays.fill(boxes, at, at + d, Double.POSITIVE_INFINITY);
        Arrays.fill(boxes, at + d, at + 2 * d, Double.NEGATIVE_INFINITY);
        if (to - from <= LEAF_SIZE) {
            for (int i = from; i < to; i++) {
                extend(boxes, at, points.values(), i * d, d);
            }
            return;
        }
        int middle = (from + to) >>> 1;
        enclose(2 * box, from, middle);
        enclose(2 * box + 1, middle, to);
        for (int corner = 0; corner < 4; corner++) {
            extend(boxes, at, boxes, 2 * at + corner * d, d);
        }
    }

    private int label(int[] groups, int[] groupOfNode, int box, int from, int to) {
        int group;
        if (to - from <= LEAF_SIZE) {
            group = groupOfNode[from];
            for (int i = from + 1; i < to; i++) {
                group = groupOfNode[i] == group ? group : -1;
            }
        } else {
            int middle = (from + to) >>> 1;
            int left = label(groups, groupOfNode, 2 * box, from, middle);
            group = label(groups, groupOfNode, 2 * box + 1, middle, to) == left ? left : -1;
        }
        groups[box] = group;
        return group;
    }
}
