package dev.sluice.core.graph;

import dev.sluice.core.compute.PagedInts;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A {@link RowSet} in a form that the next one can share. Each row has a slot, which it keeps while rows before it go.
 *
 * @param weightOfSlot none while all have been 1. Only slots that have never had a row may still be written to
 * @param uneven how many rows have another weight than 1
 */
@SuppressWarnings("ArrayRecordComponent")
public record RowSlots(Points nodes, PagedInts nodeOfSlot, double[] weightOfSlot, int uneven, double totalWeight) {
    public static RowSlots of(RowSet rows) {
        return new RowSlots(
                rows.nodes(),
                PagedInts.of(rows.count(), row -> rows.nodeOfRow()[row]),
                rows.weights(),
                (int) Arrays.stream(rows.weights())
                        .filter(weight -> weight != 1)
                        .count(),
                rows.weights().length == 0
                        ? rows.count()
                        : Arrays.stream(rows.weights()).sum());
    }

    public int count() {
        return nodeOfSlot.filled();
    }

    public double weight(int slot) {
        return weightOfSlot.length == 0 ? 1 : weightOfSlot[slot];
    }

    public double[] point(int row) {
        return nodes.row(nodeOfSlot.get(nodeOfSlot.slotsAt(new int[] {row})[0]));
    }

    /** As {@link RowSet#sizes} counts rows of this weight. */
    public int sizeOf(double weight) {
        return RowSet.sizeOf(weight, RowSet.unit(totalWeight, count()));
    }

    public Points points() {
        return nodes.select(nodeOfSlot.values());
    }

    public RowSet flat() {
        return new RowSet(
                nodes,
                nodeOfSlot.values(),
                IntStream.range(0, uneven == 0 ? 0 : nodeOfSlot.slots())
                        .filter(slot -> nodeOfSlot.get(slot) != PagedInts.EMPTY)
                        .mapToDouble(this::weight)
                        .toArray());
    }
}
