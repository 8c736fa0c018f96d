package dev.sluice.cluster;

import dev.sluice.compute.IntList;
import dev.sluice.graph.Points;
import dev.sluice.graph.RowChange;
import dev.sluice.graph.RowSet;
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

    RowChange of(RowSet rows, Options.Metric metric) {
        edited.keySet().forEach(row -> Options.require(row < rows.count(), "a row must be below " + rows.count(), row));
        int removed = (int) edited.values().stream().filter(Optional::isEmpty).count();
        int[] previousRow = new int[rows.count() - removed + added.size()];
        Options.require(previousRow.length > 0, "the number of points must be at least 1", 0);
        boolean weighted = rows.weights().length > 0 || addedWeights.stream().anyMatch(weight -> weight != 1);
        List<double[]> fresh = new ArrayList<>();
        IntList moved = new IntList();
        int next = 0;
        int old = 0;
        for (Map.Entry<Integer, Optional<double[]>> edit : edited.entrySet()) {
            for (int end = edit.getKey(); old < end; ) {
                previousRow[next++] = old++;
            }
            if (edit.getValue().isPresent()) {
                fresh.add(edit.getValue().get());
                moved.add(next);
                previousRow[next++] = old;
            }
            old++;
        }
        while (old < rows.count()) {
            previousRow[next++] = old++;
        }
        int kept = next;
        double[] weights = new double[weighted ? previousRow.length : 0];
        Arrays.setAll(weights, row -> row < kept ? rows.weight(previousRow[row]) : addedWeights.get(row - kept));
        Arrays.stream(moved.toArray()).forEach(row -> previousRow[row] = -1);
        Arrays.fill(previousRow, kept, previousRow.length, -1);
        fresh.addAll(added);
        Points points = Input.copy(
                fresh.toArray(double[][]::new),
                IntStream.range(0, fresh.size()).toArray(),
                rows.nodes().dimension(),
                metric);
        return new RowChange(previousRow, points, Input.checked(weights));
    }
}
