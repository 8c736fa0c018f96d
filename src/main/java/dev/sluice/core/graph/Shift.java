package dev.sluice.core.graph;

import java.util.List;
import java.util.function.Supplier;

/**
 * How a {@link Labelling} differs from an earlier one. Noise has the label −1.
 *
 * @param before the earlier rows that may have gone or changed their group
 * @param after the later rows that may be new or have changed their group
 * @param same for each earlier label the later one of just the same rows, none of them listed, or else −1
 * @param stays the other rows that are not listed, unless they were and are noise
 */
@SuppressWarnings("ArrayRecordComponent")
public record Shift(Rows before, Rows after, int[] same, List<Stay> stays) {
    /** Rows, ascending, and their labels. */
    public record Rows(int[] rows, int[] labels) {}

    /** So many rows that stayed together, with their earlier and later label. Listing the later rows costs their number. */
    public record Stay(int before, int after, int count, Supplier<int[]> rows) {}
}
