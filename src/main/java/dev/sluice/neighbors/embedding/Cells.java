package dev.sluice.neighbors.embedding;

import dev.sluice.core.compute.Distance;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Partition;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Centres that divide points into small cells, by a few rounds of k-means on a sample. A search looks into its nearest cells alone. */
@SuppressWarnings("ArrayRecordComponent")
record Cells(Origin origin, float[][] centres) {
    static final int PROBES = 12;

    static final int SIZE = 128;
    private static final int SAMPLE_PER_CELL = 16;
    private static final int ROUNDS = 2;

    /** The points must be in random order. */
    static Cells of(Origin origin, float[][] points, Parallel parallel) {
        int count = Math.min(points.length, Math.max(PROBES, points.length / SIZE));
        float[][] sample = Arrays.copyOf(points, (int) Math.min(points.length, (long) SAMPLE_PER_CELL * count));
        Cells cells = new Cells(origin, Arrays.copyOf(points, count));
        for (int round = 0; round < ROUNDS; round++) {
            Partition members = new Partition(cells.nearest(sample, 1, parallel), count);
            float[][] means = cells.centres.clone();
            for (int cell = 0; cell < count; cell++) {
                means[cell] = members.size(cell) == 0 ? means[cell] : new float[origin.dimension()];
                for (int at = members.start(cell); at < members.start(cell + 1); at++) {
                    Vectors.add(1f / members.size(cell), sample[members.members()[at]], means[cell]);
                }
            }
            cells = new Cells(origin, means);
        }
        return cells;
    }

    int count() {
        return centres.length;
    }

    /** So many cells for each point in turn, nearest first. */
    int[] nearest(float[][] points, int count, Parallel parallel) {
        return FloatSearch.nearest(origin, points, centres, count, parallel);
    }

    /** All cells, the nearest to one point first. */
    int[] byDistance(float[] point) {
        Distance distance = Distance.forDimension(point.length);
        return IntStream.range(0, count())
                .mapToLong(cell -> WideLists.key(distance.between(point, centres[cell]), cell))
                .sorted()
                .mapToInt(key -> (int) key)
                .toArray();
    }
}
