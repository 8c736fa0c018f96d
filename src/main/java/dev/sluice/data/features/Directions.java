package dev.sluice.data.features;

import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Matrix;
import dev.sluice.neighbors.embedding.Wide;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Tells when only the directions of wide rows mean anything. */
final class Directions {
    /** Counts are sparse with this share of zeros, and small with a median of the others up to this. */
    private static final double ZEROS = 0.2;

    private static final int SMALL = 5;
    /** Lengths vary if the top tenth begins so many times above the end of the bottom one. */
    private static final double VARYING = 1.5;
    /** Neighbours with a higher cosine lie in few dimensions, in which length is one like any other. */
    private static final double NEARLY_PARALLEL = 0.95;

    private Directions() {}

    /** The evidence, in words. */
    static Optional<String> whyTheyCount(Sample sample) {
        if (!Wide.hasManyCoordinates(sample.names.size())) {
            return Optional.empty();
        }
        if (areSparseCounts(sample)) {
            return Optional.of("the columns are sparse counts");
        }
        if (!sample.table.isEmbedding() || sample.values().noneMatch(value -> value < 0)) {
            return Optional.empty();
        }
        double[][] rows =
                Arrays.stream(sample.rows).filter(row -> length(row) > 0).toArray(double[][]::new);
        Shape lengths = new Shape(Arrays.stream(rows).mapToDouble(Directions::length));
        Matrix all = sample.table.matrix();
        if (lengths.quantile(0.9) < VARYING * lengths.quantile(0.1)) {
            return IntStream.range(0, all.count()).anyMatch(row -> all.largest(row) == 0)
                    ? Optional.of("some vectors are 0, and the others about equally long")
                    : Optional.empty();
        }
        return !lengths.hasValley() && areLengthsNoise(rows)
                ? Optional.of("the vectors' lengths vary even where their directions agree")
                : Optional.empty();
    }

    private static boolean areSparseCounts(Sample sample) {
        if (!sample.values().allMatch(value -> value >= 0 && value == Math.rint(value))) {
            return false;
        }
        Shape filled = new Shape(sample.values().filter(value -> value > 0));
        Shape totals = new Shape(
                Arrays.stream(sample.rows).mapToDouble(row -> Arrays.stream(row).sum()));
        return filled.count() < (1 - ZEROS) * sample.rows.length * sample.names.size()
                && filled.quantile(0.5) <= SMALL
                && totals.quantile(0.9) > VARYING * totals.quantile(0.1);
    }

    /** Whether length makes up more than two dimensions' share of the distance between rows that are nearest by direction. */
    private static boolean areLengthsNoise(double[][] rows) {
        double[] lengths = Arrays.stream(rows).mapToDouble(Directions::length).toArray();
        DoubleStream.Builder cosines = DoubleStream.builder();
        DoubleStream.Builder shares = DoubleStream.builder();
        for (int row = 0; row < rows.length; row++) {
            double best = -1;
            double its = 0;
            for (int other = 0; other < rows.length; other++) {
                double cosine = Vectors.dot(rows[row], rows[other]) / lengths[row] / lengths[other];
                if (cosine > best && !Arrays.equals(rows[row], rows[other])) {
                    best = cosine;
                    its = lengths[other];
                }
            }
            double along = Math.pow(lengths[row] - its, 2);
            cosines.add(best);
            shares.add(along / (along + 2 * lengths[row] * its * (1 - best)));
        }
        return new Shape(cosines.build()).quantile(0.5) < NEARLY_PARALLEL
                && new Shape(shares.build()).quantile(0.5) > 2.0 / rows[0].length;
    }

    private static double length(double[] row) {
        return Math.sqrt(Vectors.dot(row, row));
    }
}
