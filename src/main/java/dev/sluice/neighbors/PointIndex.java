package dev.sluice.neighbors;

import dev.sluice.compute.Distance;
import dev.sluice.compute.Parallel;
import dev.sluice.graph.Duplicates;
import dev.sluice.graph.Partition;
import dev.sluice.graph.Points;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Finds the stored point nearest to a new one. Safe for use by several threads. */
public final class PointIndex {
    /** Sorting the points into a tree costs about as much as comparing so many new ones with them all. */
    private static final int WORTH_A_TREE = 64;

    private final Points points;
    private int asked;
    private @Nullable Sorted sorted;

    /** A stored point, and its distance. */
    public record Match(int point, double distance) {}

    @SuppressWarnings("ArrayRecordComponent")
    private record Sorted(int[] order, BoxTree tree) {}

    public PointIndex(Points points) {
        this.points = points;
    }

    /** Among equally near points it is the least by its coordinates. */
    public Match nearest(double[] point) {
        Sorted tree = sortedIfWorthIt();
        Nearest nearest = new Nearest(tree == null ? points : tree.tree.points, 1);
        if (tree == null) {
            Distance distance = Distance.forDimension(points.dimension());
            for (int other = 0; other < points.count(); other++) {
                nearest.offer(other, distance.between(point, 0, points.values(), other, nearest.bound));
            }
        } else {
            tree.tree.search(new BoxTree.Query(new Points(point, 1, point.length), nearest));
        }
        return new Match(
                tree == null ? nearest.nodes[0] : tree.order[nearest.nodes[0]], Math.sqrt(nearest.distances[0]));
    }

    private synchronized @Nullable Sorted sortedIfWorthIt() {
        if (sorted == null && ++asked > WORTH_A_TREE) {
            Partition copies = Duplicates.group(points);
            int[] order = Arrays.stream(SpatialOrder.of(Duplicates.distinct(points, copies), Parallel.SERIAL))
                    .map(group -> copies.members()[copies.start(group)])
                    .toArray();
            sorted = new Sorted(order, new BoxTree(points.select(order), 0, order.length));
        }
        return sorted;
    }
}
