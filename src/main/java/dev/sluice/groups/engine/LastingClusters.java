package dev.sluice.groups.engine;

import java.util.Arrays;
import java.util.NoSuchElementException;

/** Finds the λ whose large clusters last over the widest range of log λ. */
public final class LastingClusters {
    private static final double LARGE = 0.02;

    private int large = -1;
    private double since;
    private double widest = -1;
    private double chosen = Double.NaN;

    /** Notes the cluster sizes at the next λ, in ascending order. */
    public void add(double lambda, int[] sizes) {
        long points = Arrays.stream(sizes).asLongStream().sum();
        int[] big = Arrays.stream(sizes)
                .filter(size -> size >= Math.max(2, LARGE * points))
                .toArray();
        int count = 2L * Arrays.stream(big).sum() >= points ? big.length : 0;
        if (count != large || since == 0) {
            large = count;
            since = lambda;
        }
        double width = lambda > 0 ? Math.log(lambda / since) : 0;
        // The end of a range has the fewest stray points left over.
        if (count >= 2 && width >= widest) {
            widest = width;
            chosen = lambda;
        } else if (widest < 0) {
            chosen = lambda;
        }
    }

    /** The chosen λ; the last one if no clustering had two large clusters. */
    public double mostStableLambda() {
        if (Double.isNaN(chosen)) {
            throw new NoSuchElementException("no clustering was added");
        }
        return chosen;
    }
}
