package dev.sluice.stream;

/**
 * A stream's points at one moment, oldest first. Immutable, so a solve can use it while the stream moves on.
 *
 * @param lineage the same object for all snapshots of one {@link Dataset}
 * @param serials ascending, and new whenever a point is added or moved
 */
@SuppressWarnings("ArrayRecordComponent")
public record Snapshot(Object lineage, String[] ids, double[][] points, long[] serials) {
    public int size() {
        return ids.length;
    }

    public int dimension() {
        return points.length == 0 ? 0 : points[0].length;
    }

    /** For each point, its row in another snapshot of the same lineage, or −1. */
    int[] rowsIn(Snapshot other) {
        int[] rows = new int[size()];
        for (int row = 0, at = 0; row < rows.length; row++) {
            while (at < other.size() && other.serials[at] < serials[row]) {
                at++;
            }
            rows[row] = at < other.size() && other.serials[at] == serials[row] ? at : -1;
        }
        return rows;
    }
}
