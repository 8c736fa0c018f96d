package dev.sluice.cluster;

import dev.sluice.core.compute.IntList;
import dev.sluice.core.graph.Points;
import dev.sluice.core.graph.RowChange;
import dev.sluice.groups.engine.Engine;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Points to add, move and remove, for {@link Clusterer#update(Change)}. Rows are named by their numbers before the change.
 * Afterwards the remaining ones keep their order, and the added ones follow them.
 */
public final class Change {
    private final List<double[]> added = new ArrayList<>();
    private final List<Double> addedWeights = new ArrayList<>();
    /** By row: its new point, or none if it is removed. */
    private final Map<Integer, Optional<double[]>> edited = new TreeMap<>();

    public Change add(double[] point) {
        return add(point, 1);
    }

    public Change add(double[] point, double weight) {
        added.add(point.clone());
        addedWeights.add(weight);
        return this;
    }

    /** The point keeps its weight. */
    public Change move(int row, double[] point) {
        return edit(row, Optional.of(point.clone()));
    }

    public Change remove(int row) {
        return edit(row, Optional.empty());
    }

    private Change edit(int row, Optional<double[]> point) {
        Options.require(
                row >= 0 && edited.putIfAbsent(row, point) == null, "a row must be from 0 on and be named once", row);
        return this;
    }

    /** For so many rows in a space of this dimension. */
    RowChange of(int rows, int dimension, Options.Metric metric) {
        IntList removed = new IntList();
        IntList moved = new IntList();
        List<double[]> fresh = new ArrayList<>();
        edited.forEach((row, point) -> {
            Options.require(row < rows, "a row must be below " + rows, row);
            (point.isEmpty() ? removed : moved).add(row);
            point.ifPresent(fresh::add);
        });
        Options.require(rows - removed.size() + added.size() > 0, "the number of points must be at least 1", 0);
        fresh.addAll(added);
        double[] weights = addedWeights.stream().mapToDouble(weight -> weight).toArray();
        Input.checkWeights(weights);
        Points points = Input.copy(
                fresh.toArray(double[][]::new), IntStream.range(0, fresh.size()).toArray(), dimension, metric);
        return new RowChange(removed.toArray(), moved.toArray(), points, weights, new int[0]);
    }

    /** The change that {@link Clusterer#update(double[][], int[])} describes. */
    static RowChange between(Engine rows, double[][] points, int[] previousRow, Options.Metric metric) {
        Options.require(points.length > 0, "the number of points must be at least 1", 0);
        Options.require(
                previousRow.length == points.length,
                "previousRow's length must be " + points.length,
                previousRow.length);
        int[] nextRow = nextRows(previousRow, rows.count());
        int d = rows.dimension();
        IntList removed = new IntList();
        IntList moved = new IntList();
        IntList fresh = new IntList();
        int[] order = new int[points.length];
        int placed = 0;
        for (int old = 0; old < nextRow.length; old++) {
            int row = nextRow[old];
            if (row < 0) {
                removed.add(old);
                continue;
            }
            order[row] = placed++;
            double[] point =
                    metric == Options.Metric.EUCLIDEAN ? points[row] : Input.placed(points[row], row, d, metric);
            if (!new Points(rows.row(old), 1, d).isAt(0, point)) {
                moved.add(old);
                fresh.add(row);
            }
        }
        for (int row = 0; row < points.length; row++) {
            if (previousRow[row] < 0) {
                order[row] = placed++;
                fresh.add(row);
            }
        }
        double[] weights = new double[fresh.size() - moved.size()];
        Arrays.fill(weights, 1);
        return new RowChange(
                removed.toArray(),
                moved.toArray(),
                Input.copy(points, fresh.toArray(), d, metric),
                weights,
                IntStream.range(0, order.length).allMatch(row -> order[row] == row) ? new int[0] : order);
    }

    /** For each of so many earlier rows the one that it is now, or −1. */
    private static int[] nextRows(int[] previousRow, int count) {
        int[] nextRow = new int[count];
        Arrays.fill(nextRow, -1);
        for (int row = 0; row < previousRow.length; row++) {
            int previous = previousRow[row];
            if (previous < -1 || previous >= count || (previous >= 0 && nextRow[previous] >= 0)) {
                throw new IllegalArgumentException("previousRow holds " + previous + ", which is no row or a repeat");
            }
            if (previous >= 0) {
                nextRow[previous] = row;
            }
        }
        return nextRow;
    }
}
