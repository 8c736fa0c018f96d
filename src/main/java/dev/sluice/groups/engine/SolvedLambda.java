package dev.sluice.groups.engine;

import dev.sluice.core.graph.Labelling;
import dev.sluice.core.graph.Partition;
import dev.sluice.core.graph.Points;
import dev.sluice.core.graph.RowSet;
import dev.sluice.core.graph.RowSlots;
import dev.sluice.solve.sieve.Ending;
import java.util.Arrays;

/**
 * A solution that a search may or may not publish.
 *
 * @param labels each row's group, which is its row of the centroids
 * @param sizes the rows in each group, counted by their weight
 */
@SuppressWarnings("ArrayRecordComponent")
record SolvedLambda(
        double lambda,
        Ending ending,
        RowSlots rows,
        Labelling labels,
        Points centroids,
        double objective,
        double gap,
        int[] sizes) {
    /** With each node's group. */
    static SolvedLambda of(
            double lambda, Ending ending, RowSlots rows, int[] labels, Points centroids, double objective, double gap) {
        RowSet flat = rows.flat();
        Labelling labelling = Labelling.of(flat.count(), row -> labels[flat.nodeOfRow()[row]], centroids.count());
        int[] sizes = rows.uneven() == 0 ? labelling.counts() : flat.sizes(labels, centroids.count());
        return new SolvedLambda(lambda, ending, rows, labelling, centroids, objective, gap, sizes);
    }

    /** The groups of the nodes, for a solution on a compact graph. */
    Partition partition() {
        int[] ofRow = labels.labels();
        int[] nodeOfRow = rows.nodeOfSlot().values();
        int[] ofNode = new int[rows.nodes().count()];
        for (int row = 0; row < ofRow.length; row++) {
            ofNode[nodeOfRow[row]] = ofRow[row];
        }
        return new Partition(ofNode, groups());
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
