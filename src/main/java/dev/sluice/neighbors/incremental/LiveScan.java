package dev.sluice.neighbors.incremental;

import dev.sluice.core.compute.Distance;
import dev.sluice.core.graph.Points;
import dev.sluice.neighbors.exact.NeighborLists;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.Map;

/** The index for data on which no tree prunes. A change searches around a node several times, so it keeps the last distances. */
final class LiveScan implements LiveIndex {
    private static final int MOST_KEPT = 32;

    private final Points points;
    private final NeighborLists lists;
    private final int[] component;
    private final Distance distance;
    private final BitSet present = new BitSet();
    private final Map<Integer, Known> kept = new LinkedHashMap<>();

    /** From a point to the first so many nodes. A node that was never added may have moved on to another point. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Known(double[] point, double[] distances) {}

    /** Holds the first so many nodes. */
    LiveScan(Points points, NeighborLists lists, int[] component, int count) {
        this.points = points;
        this.lists = lists;
        this.component = component;
        distance = Distance.forDimension(points.dimension());
        present.set(0, count);
    }

    @Override
    public void search(int node, Search search) {
        double[] known = distancesFrom(node);
        for (int other = present.nextSetBit(0); other >= 0; other = present.nextSetBit(other + 1)) {
            double squared = other < known.length ? known[other] : between(node, other);
            if (other != node && squared <= search.bound(lists.reach(other), component[other])) {
                search.found(other, squared);
            }
        }
    }

    @Override
    public void add(int node) {
        present.set(node);
    }

    @Override
    public void remove(int node) {
        present.clear(node);
    }

    private double[] distancesFrom(int node) {
        Known known = kept.get(node);
        if (known == null || !points.isAt(node, known.point)) {
            known = new Known(points.row(node), new double[present.length()]);
            Arrays.setAll(known.distances, other -> between(node, other));
            kept.put(node, known);
            if (kept.size() > MOST_KEPT) {
                kept.remove(kept.keySet().iterator().next());
            }
        }
        return known.distances;
    }

    private double between(int node, int other) {
        return distance.between(points.values(), node, points.values(), other, Double.POSITIVE_INFINITY);
    }
}
