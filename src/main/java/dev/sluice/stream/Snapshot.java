package dev.sluice.stream;

import dev.sluice.cluster.Change;
import java.util.Arrays;
import java.util.List;

/**
 * A stream's points at one moment, oldest first. Immutable, so a solve can use it while the stream moves on.
 *
 * @param lineage the same object for all snapshots of one {@link Dataset}
 * @param serials ascending, and new whenever a point is added or moved
 */
@SuppressWarnings("ArrayRecordComponent")
public record Snapshot(Object lineage, String[] ids, Dataset.Entry[] entries, long[] serials) {
    static Snapshot empty(Object lineage) {
        return new Snapshot(lineage, new String[0], new Dataset.Entry[0], new long[0]);
    }

    public int size() {
        return ids.length;
    }

    public double[][] points() {
        return Arrays.stream(entries).map(entry -> entry.item().point()).toArray(double[][]::new);
    }

    double[] weights() {
        return Arrays.stream(entries)
                .mapToDouble(entry -> entry.item().weight())
                .toArray();
    }

    /** Without the points of these ascending serials, and with those that arrived. What stays is copied in whole runs. */
    Snapshot next(long[] departed, List<Dataset.Entry> arrived) {
        int[] gone = Arrays.stream(departed)
                .mapToInt(serial -> Arrays.binarySearch(serials, serial))
                .filter(row -> row >= 0)
                .toArray();
        int size = size() - gone.length + arrived.size();
        Snapshot next = new Snapshot(lineage, new String[size], new Dataset.Entry[size], new long[size]);
        int filled = 0;
        for (int run = 0; run <= gone.length; run++) {
            int start = run == 0 ? 0 : gone[run - 1] + 1;
            int length = (run == gone.length ? size() : gone[run]) - start;
            System.arraycopy(ids, start, next.ids, filled, length);
            System.arraycopy(entries, start, next.entries, filled, length);
            System.arraycopy(serials, start, next.serials, filled, length);
            filled += length;
        }
        for (Dataset.Entry entry : arrived) {
            next.ids[filled] = entry.item().id();
            next.entries[filled] = entry;
            next.serials[filled++] = entry.serial();
        }
        return next;
    }

    /** What leads here from an earlier snapshot of the same lineage. */
    Change since(Snapshot earlier) {
        Change change = new Change();
        int row = 0;
        for (int old = 0; old < earlier.size(); old++) {
            int same = Arrays.mismatch(earlier.serials, old, earlier.size(), serials, row, size());
            same = same < 0 ? earlier.size() - old : same;
            row += same;
            old += same;
            if (old < earlier.size()) {
                change.remove(old);
            }
        }
        Arrays.stream(entries, row, size())
                .forEach(entry -> change.add(entry.item().point(), entry.item().weight()));
        return change;
    }
}
