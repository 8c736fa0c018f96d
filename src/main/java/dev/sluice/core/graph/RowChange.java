package dev.sluice.core.graph;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How one set of rows becomes the next. The rows that stay keep their order, and the added ones follow them.
 *
 * @param removed rows before the change, ascending
 * @param moved likewise; they keep their weights
 * @param points those of the moved rows, and then of the added ones
 * @param weights one for each added row
 * @param order none, or for each row in the end the one that it is without this last step
 */
@SuppressWarnings("ArrayRecordComponent")
public record RowChange(int[] removed, int[] moved, Points points, double[] weights, int[] order) {
    /** The rows that leave their points. */
    public int leaving() {
        return removed.length + moved.length;
    }

    /** Every point after the change of so many rows, the new ones first, each fetched when it is asked for. */
    public Stream<double[]> pointsAfter(int rows, IntFunction<double[]> before) {
        return Stream.concat(
                IntStream.range(0, points.count()).mapToObj(points::row),
                IntStream.range(0, rows)
                        .filter(row -> Arrays.binarySearch(removed, row) < 0 && Arrays.binarySearch(moved, row) < 0)
                        .mapToObj(before));
    }

    /** For each row after the change, the one of so many that it was, or else the complement of its place in the points. */
    public int[] sources(int before) {
        int[] sources = new int[before - removed.length + weights.length];
        int next = 0;
        for (int row = 0, gone = 0, point = 0; row < before; row++) {
            if (gone < removed.length && removed[gone] == row) {
                gone++;
            } else {
                sources[next++] = point < moved.length && moved[point] == row ? ~point++ : row;
            }
        }
        for (int point = moved.length; point < points.count(); point++) {
            sources[next++] = ~point;
        }
        return order.length == 0
                ? sources
                : Arrays.stream(order).map(row -> sources[row]).toArray();
    }

    public RowSet applyTo(RowSet before) {
        int[] sources = sources(before.count());
        int d = points.dimension();
        Points after = Points.zeros(sources.length, d);
        double[] all = new double[sources.length];
        for (int row = 0; row < sources.length; row++) {
            int point = ~sources[row];
            if (point < 0) {
                System.arraycopy(
                        before.nodes().values(), before.nodeOfRow()[sources[row]] * d, after.values(), row * d, d);
                all[row] = before.weight(sources[row]);
            } else {
                System.arraycopy(points.values(), point * d, after.values(), row * d, d);
                all[row] = point < moved.length ? before.weight(moved[point]) : weights[point - moved.length];
            }
        }
        return RowSet.of(after, Arrays.stream(all).allMatch(weight -> weight == 1) ? new double[0] : all);
    }
}
