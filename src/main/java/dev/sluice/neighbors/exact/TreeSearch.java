package dev.sluice.neighbors.exact;

import dev.sluice.core.compute.Distance;
import dev.sluice.core.compute.FixedWidth;
import java.lang.invoke.MethodHandles;

/** Descends a {@link BoxTree}, nearer child first. A {@link FixedWidth} template. */
final class TreeSearch implements BoxTree.Search {
    private static final int D = FixedWidth.of(MethodHandles.lookup());
    private static final Distance DISTANCE = Distance.forDimension(D);
    /** Covers rounding: a box's distance must never come out above that of a point in it. */
    private static final double SHRINK = 0.25 * (1 - 1e-11);

    @Override
    public void visit(BoxTree tree, BoxTree.Query query, int box, int start, int end) {
        if (query.skippedGroup >= 0 && query.groupOfBox[box] == query.skippedGroup) {
            return;
        }
        if (end - start <= BoxTree.LEAF_SIZE) {
            scan(tree.points.values(), query, start, end);
            return;
        }
        int middle = (start + end) >>> 1;
        double left = toBox(query.values, query.row * D, tree.boxes, 2 * box);
        double right = toBox(query.values, query.row * D, tree.boxes, 2 * box + 1);
        if (left <= right && left <= query.nearest.bound) {
            visit(tree, query, 2 * box, start, middle);
        }
        if (right <= query.nearest.bound) {
            visit(tree, query, 2 * box + 1, middle, end);
        }
        if (left > right && left <= query.nearest.bound) {
            visit(tree, query, 2 * box, start, middle);
        }
    }

    private static void scan(double[] values, BoxTree.Query query, int start, int end) {
        Nearest nearest = query.nearest;
        query.measured += end - start;
        for (int node = start; node < end; node++) {
            double distance = DISTANCE.between(query.values, query.row, values, node, nearest.bound);
            if (distance <= nearest.bound
                    && node != query.skippedNode
                    && (query.skippedGroup < 0 || query.groupOfNode[node] != query.skippedGroup)
                    && query.wanted.test(node)) {
                nearest.offer(node, distance);
            }
        }
    }

    private static double toBox(double[] values, int at, double[] boxes, int box) {
        double sum = 0;
        for (int k = 0; k < D; k++) {
            double below = boxes[box * 2 * D + k] - values[at + k];
            double above = values[at + k] - boxes[box * 2 * D + D + k];
            // x + |x| is 2 max(x, 0), without a branch.
            double twice = (below + Math.abs(below)) + (above + Math.abs(above));
            sum += twice * twice;
        }
        return SHRINK * sum;
    }
}
