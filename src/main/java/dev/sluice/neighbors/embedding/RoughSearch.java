package dev.sluice.neighbors.embedding;

import dev.sluice.core.compute.Activity;
import dev.sluice.core.compute.Parallel;
import java.util.Arrays;

/**
 * Proposes neighbours among many points: within {@link Cells}, and in the leading principal components where those hold most of the variance.
 *
 * @param surplus how many times as many are proposed as are wanted, for the true distances to choose from
 */
@SuppressWarnings("ArrayRecordComponent")
record RoughSearch(Origin origin, float[][] points, CellIndex index, int surplus) {
    private static final int COMPONENTS = 128;
    private static final double LEAST_EXPLAINED = 0.7;

    /** The points must be in random order, and more than two samples. */
    static RoughSearch of(Origin origin, float[][] points, Parallel parallel) {
        if (origin.dimension() >= 2 * COMPONENTS) {
            Axes leading = Axes.of(Arrays.copyOf(points, Wide.SAMPLE), COMPONENTS, 1, parallel);
            if (leading.explained(Arrays.copyOfRange(points, Wide.SAMPLE, 2 * Wide.SAMPLE), COMPONENTS, parallel)
                    >= LEAST_EXPLAINED) {
                return inCells(new Origin(new float[COMPONENTS], 1), leading.project(points, parallel), 2, parallel);
            }
        }
        return inCells(origin, points, 1, parallel);
    }

    RoughSearch select(int[] kept) {
        return new RoughSearch(origin, Neighborhoods.rows(points, kept), index.select(kept), surplus);
    }

    /** As many for each of these points in turn, and at least k. */
    int[] propose(int[] asking, int k, Activity activity, Parallel parallel) {
        return new FloatSearch(origin, Neighborhoods.rows(points, asking), points, Math.min(points.length, surplus * k))
                .near(index.select(asking), index.homes(), activity, parallel);
    }

    private static RoughSearch inCells(Origin origin, float[][] points, int surplus, Parallel parallel) {
        return new RoughSearch(
                origin, points, CellIndex.of(Cells.of(origin, points, parallel), points, parallel), surplus);
    }
}
