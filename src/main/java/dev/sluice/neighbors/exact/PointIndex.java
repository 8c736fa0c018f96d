package dev.sluice.neighbors.exact;

import dev.sluice.core.compute.Distance;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Duplicates;
import dev.sluice.core.graph.Partition;
import dev.sluice.core.graph.Points;
import java.util.Optional;
import java.util.function.IntPredicate;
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

    /** The tree has one node for each group of copies, in this order. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Sorted(Partition copies, int[] order, BoxTree tree) {
        /** The node's first copy that is wanted, or −1. */
        int first(int node, IntPredicate wanted) {
            for (int at = copies.start(order[node]); at < copies.start(order[node] + 1); at++) {
                if (wanted.test(copies.members()[at])) {
                    return copies.members()[at];
                }
            }
            return -1;
        }
    }

    public PointIndex(Points points) {
        this.points = points;
    }

    /** Among equally near points it is the least by its coordinates. */
    public Match nearest(double[] point) {
        return nearest(point, unused -> true).orElseThrow();
    }

    /** Among the stored points that are wanted, if any is. Only those that would be the nearest so far are asked about. */
    public Optional<Match> nearest(double[] point, IntPredicate wanted) {
        Sorted tree = sortedIfWorthIt();
        Nearest nearest = new Nearest(tree == null ? points : tree.tree.points, 1);
        if (tree == null) {
            Distance distance = Distance.forDimension(point.length);
            for (int other = 0; other < points.count(); other++) {
                double squared = distance.between(point, 0, points.values(), other, nearest.bound);
                if (squared <= nearest.bound && wanted.test(other)) {
                    nearest.offer(other, squared);
                }
            }
        } else {
            BoxTree.Query query = new BoxTree.Query(new Points(point, 1, point.length), nearest);
            query.wanted = node -> tree.first(node, wanted) >= 0;
            tree.tree.search(query);
        }
        return nearest.size == 0
                ? Optional.empty()
                : Optional.of(new Match(
                        tree == null ? nearest.nodes[0] : tree.first(nearest.nodes[0], wanted),
                        Math.sqrt(nearest.distances[0])));
    }

    private synchronized @Nullable Sorted sortedIfWorthIt() {
        if (sorted == null && points.count() > 0 && ++asked > WORTH_A_TREE) {
            Partition copies = Duplicates.group(points);
            Points distinct = Duplicates.distinct(points, copies);
            int[] order = SpatialOrder.of(distinct, Parallel.SERIAL);
            sorted = new Sorted(copies, order, new BoxTree(distinct.select(order), 0, order.length));
        }
        return sorted;
    }
}
