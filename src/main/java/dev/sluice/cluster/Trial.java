package dev.sluice.cluster;

import dev.sluice.solver.Solution;
import java.util.Arrays;

/**
 * A solution that a search may or may not publish.
 *
 * @param sizes the rows in each of the solution's groups
 */
@SuppressWarnings("ArrayRecordComponent")
record Trial(double lambda, Status status, Solution solution, int[] sizes) {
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
