package dev.sluice.cluster;

import dev.sluice.graph.Points;
import dev.sluice.graph.RowSet;
import java.util.Arrays;

/**
 * A solution that a search may or may not publish.
 *
 * @param labels each node's group, which is its row of the centroids
 * @param sizes the rows in each group, counted by their weight
 */
@SuppressWarnings("ArrayRecordComponent")
record SolvedLambda(
        double lambda,
        Status status,
        RowSet rows,
        int[] labels,
        Points centroids,
        double objective,
        double gap,
        int[] sizes) {
    static SolvedLambda of(
            double lambda, Status status, RowSet rows, int[] labels, Points centroids, double objective, double gap) {
        return new SolvedLambda(
                lambda, status, rows, labels, centroids, objective, gap, rows.sizes(labels, centroids.count()));
    }

    /** All clusters, however small. */
    int groups() {
        return sizes.length;
    }

    int count(int minSize) {
        return (int) Arrays.stream(sizes).filter(size -> size >= minSize).count();
    }

    /** The most clusters that further fusing could leave. */
    int mostLater(int minSize) {
        return count(minSize)
                + Arrays.stream(sizes).filter(size -> size < minSize).sum() / minSize;
    }
}
