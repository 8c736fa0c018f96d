package dev.sluice.groups.engine;

import dev.sluice.core.graph.Matrix;
import dev.sluice.core.graph.RowChange;
import dev.sluice.core.graph.RowSet;
import java.util.Arrays;

/**
 * The user's rows apart from any graph. A change shares all the points that it leaves alone.
 *
 * @param weights one for each row, or none if all are 1
 *
 */
@SuppressWarnings("ArrayRecordComponent")
public record DataRows(Matrix points, double[] weights) {
    static DataRows of(RowSet rows) {
        return new DataRows(Matrix.copyOf(rows.nodes()).select(rows.nodeOfRow()), rows.weights());
    }

    RowSet flat() {
        return RowSet.of(points.points(), weights);
    }

    DataRows after(RowChange change) {
        int[] sources = change.sources(points.count());
        boolean even = weights.length == 0 && Arrays.stream(change.weights()).allMatch(weight -> weight == 1);
        int moved = change.moved().length;
        return new DataRows(
                points.select(sources, Matrix.copyOf(change.points())),
                even
                        ? weights
                        : Arrays.stream(sources)
                                .mapToDouble(row -> row >= 0
                                        ? weight(row)
                                        : ~row < moved ? weight(change.moved()[~row]) : change.weights()[~row - moved])
                                .toArray());
    }

    double weight(int row) {
        return weights.length == 0 ? 1 : weights[row];
    }
}
