package dev.sluice.neighbors.exact;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Points;
import java.util.Arrays;

/**
 * Numbers distinct points in k-d tree order, so that neighbours lie close in memory and {@link BoxTree}'s boxes are
 * tight. The order depends on the set of points alone.
 */
public final class SpatialOrder {
    private static final int SORTED_RUN = 8;

    private final Points points;
    private final Parallel parallel;
    private final int[] order;
    private final double[] keys;

    private SpatialOrder(Points points, Parallel parallel) {
        this.parallel = parallel;
        this.points = points;
        order = new int[points.count()];
        Arrays.setAll(order, i -> i);
        keys = new double[points.count()];
    }

    public static int[] of(Points points, Parallel parallel) {
        SpatialOrder sorter = new SpatialOrder(points, parallel);
        int[] bounds = {0, points.count()};
        while (bounds.length <= 4 * parallel.threads() && bounds[1] > 1024) {
            int[] level = bounds;
            int[] next = new int[2 * level.length - 1];
            parallel.forEach(level.length - 1, i -> {
                next[2 * i + 1] = sorter.halve(level[i], level[i + 1], new double[2 * points.dimension()]);
                next[2 * i + 2] = level[i + 1];
            });
            bounds = next;
        }
        int[] subtrees = bounds;
        parallel.forEach(
                subtrees.length - 1,
                i -> sorter.sort(subtrees[i], subtrees[i + 1], new double[2 * points.dimension()]));
        return sorter.order;
    }

    private void sort(int start, int end, double[] box) {
        if (end - start > SORTED_RUN) {
            int middle = halve(start, end, box);
            sort(start, middle, box);
            sort(middle, end, box);
            return;
        }
        for (int i = start + 1; i < end; i++) {
            for (int j = i; j > start && precedes(keys[j], order[j], keys[j - 1], order[j - 1]); j--) {
                swap(j, j - 1);
            }
        }
    }

    /** Moves the lower half along the widest coordinate to the front, by quickselect. */
    private int halve(int start, int end, double[] box) {
        if (end - start > 1024) {
            parallel.checkpoint();
        }
        int widest = widestCoordinate(start, end, box);
        for (int i = start; i < end; i++) {
            keys[i] = points.values()[order[i] * points.dimension() + widest];
        }
        int middle = (start + end) >>> 1;
        int low = start;
        int high = end - 1;
        long random = start;
        while (low < high) {
            random = random * 6364136223846793005L + 1442695040888963407L;
            int pivot = low + (int) (((random >>> 33) * (high - low + 1)) >>> 31);
            double key = keys[pivot];
            int row = order[pivot];
            int i = low;
            int j = high;
            while (i <= j) {
                while (precedes(keys[i], order[i], key, row)) {
                    i++;
                }
                while (precedes(key, row, keys[j], order[j])) {
                    j--;
                }
                if (i <= j) {
                    swap(i++, j--);
                }
            }
            if (middle <= j) {
                high = j;
            } else if (middle >= i) {
                low = i;
            } else {
                break;
            }
        }
        return middle;
    }

    private int widestCoordinate(int start, int end, double[] box) {
        int d = points.dimension();
        double[] values = points.values();
        Arrays.fill(box, 0, d, Double.POSITIVE_INFINITY);
        Arrays.fill(box, d, 2 * d, Double.NEGATIVE_INFINITY);
        for (int i = start; i < end; i++) {
            BoxTree.extend(box, 0, values, order[i] * d, d);
        }
        int widest = 0;
        for (int k = 1; k < d; k++) {
            if (box[d + k] - box[k] > box[d + widest] - box[widest]) {
                widest = k;
            }
        }
        return widest;
    }

    private boolean precedes(double key, int row, double otherKey, int otherRow) {
        return key < otherKey || (key == otherKey && points.compare(row, otherRow) < 0);
    }

    private void swap(int i, int j) {
        int row = order[i];
        order[i] = order[j];
        order[j] = row;
        double key = keys[i];
        keys[i] = keys[j];
        keys[j] = key;
    }
}
