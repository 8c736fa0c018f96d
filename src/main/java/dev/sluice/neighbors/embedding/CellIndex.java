package dev.sluice.neighbors.embedding;

import dev.sluice.core.compute.Parallel;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Points sorted into {@link Cells}.
 *
 * @param probes for each point in turn the cells that it searches, its own first
 */
@SuppressWarnings("ArrayRecordComponent")
record CellIndex(int cells, int[] probes) {
    static CellIndex of(Cells cells, float[][] points, Parallel parallel) {
        return new CellIndex(cells.count(), cells.nearest(points, Cells.PROBES, parallel));
    }

    CellIndex select(int[] points) {
        int[] theirs = new int[points.length * Cells.PROBES];
        Arrays.setAll(theirs, at -> probes[points[at / Cells.PROBES] * Cells.PROBES + at % Cells.PROBES]);
        return new CellIndex(cells, theirs);
    }

    int[] homes() {
        return IntStream.range(0, probes.length / Cells.PROBES)
                .map(point -> probes[point * Cells.PROBES])
                .toArray();
    }
}
