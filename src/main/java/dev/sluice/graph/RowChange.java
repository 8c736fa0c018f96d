package dev.sluice.graph;

import java.util.function.IntFunction;

/**
 * How one set of rows becomes the next.
 *
 * @param previousRow for each row, the one that it was, or −1 if it is new or has moved
 * @param added the rows that have no previous row, in order
 * @param weights of all the rows, or none if all are 1
 */
@SuppressWarnings("ArrayRecordComponent")
public record RowChange(int[] previousRow, Points added, double[] weights) {
    public int removedFrom(RowSet before) {
        return before.count() - (previousRow.length - added.count());
    }

    /** Each row's point after the change, to be asked for in ascending order. */
    public IntFunction<double[]> pointsAfter(RowSet before) {
        int[] next = {0};
        return row ->
                previousRow[row] < 0 ? added.row(next[0]++) : before.nodes().row(before.nodeOfRow()[previousRow[row]]);
    }

    public RowSet applyTo(RowSet before) {
        int d = added.dimension();
        Points points = Points.zeros(previousRow.length, d);
        IntFunction<double[]> after = pointsAfter(before);
        for (int row = 0; row < previousRow.length; row++) {
            System.arraycopy(after.apply(row), 0, points.values(), row * d, d);
        }
        return RowSet.of(points, weights);
    }
}
