package dev.sluice.neighbors.embedding;

import dev.sluice.core.compute.Activity;
import dev.sluice.core.compute.Distance;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Matrix;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Whether data is <em>wide</em>, as embeddings and images are: what its shape says about that, and what a sample of it does. */
public final class Wide {
    static final int SAMPLE = 2048;

    /** Data is wide if so many principal components leave more than a tenth of its variance unexplained. */
    private static final int NARROW = 16;

    private static final double UNEXPLAINED = 0.1;
    private static final int COMPONENTS = 32;
    /** Past so many costly points nothing else can be afforded, whatever the data is like. */
    private static final int LARGE = 20_000;
    /** Densities show few valleys once points spread in more directions than this about each other. */
    private static final double MOST_DIRECTIONS = 3.5;
    /** More distinct texts than this are a corpus with subjects, however often each comes. */
    private static final int MOST_MESSAGES = 500;
    /** Of the distinct points, at least this share comes in bulk if the data is a list of messages. */
    private static final double BULK_SHARE = 0.05;

    /** What a sample shows. */
    public enum Kind {
        NARROW,
        /** Few components hold its variance, but it spreads in many directions near each point. Its groups must decide. */
        DOUBTFUL,
        WIDE,
        /** It is wide, and mostly copies of a few points, as alerts and log lines are. */
        REPEATED
    }

    private final Kind kind;
    private final @Nullable Basis basis;

    /** What a {@link WideGraph} is built from. */
    record Basis(Distinct distinct, Axes principal) {}

    private Wide(Kind kind, @Nullable Basis basis) {
        this.kind = kind;
        this.basis = basis;
    }

    /** Whether points of this dimension can be anything but narrow. */
    public static boolean isPossible(int dimension) {
        return dimension > Math.ceil(MOST_DIRECTIONS);
    }

    /** Whether these are too many coordinates for a reader to take one by one, or for a tree to search. */
    public static boolean hasManyCoordinates(int dimension) {
        return dimension > NARROW;
    }

    /** Whether a solve on all the coordinates takes far more memory than one on a few. */
    public static boolean isCostly(int dimension) {
        return dimension > COMPONENTS;
    }

    /** Whether so many distinct points are wide, whatever their values. */
    public static boolean isCertain(int points, int dimension) {
        return points > LARGE && isCostly(dimension);
    }

    /** Whether a point that so many rows have comes in bulk. */
    public static boolean isBulk(double copies) {
        return copies >= Neighborhoods.MANY_COPIES;
    }

    public static Wide of(Matrix rows, Parallel parallel) {
        Wide narrow = new Wide(Kind.NARROW, null);
        Activity.begin("measuring the data", 0);
        float[][] floats = rows.floats();
        Distinct distinct = Distinct.of(floats, parallel);
        int count = distinct.points().length;
        float[][] sample = Arrays.copyOf(distinct.points(), Math.min(SAMPLE, count));
        Origin origin = Origin.of(sample);
        if (count < 2 || !suitsFloats(floats, origin, parallel)) {
            return narrow;
        }
        boolean many = hasManyCoordinates(rows.dimension());
        boolean repeated = isMostlyBulk(distinct);
        if (repeated && (!many || count <= MOST_MESSAGES)) {
            // A few points lie in few components, whatever they are.
            return many && (count <= COMPONENTS || isUnexplained(sample, axes(sample, parallel), parallel))
                    ? new Wide(Kind.REPEATED, null)
                    : narrow;
        }
        // Near copies would decide the variance.
        Neighborhoods single = Neighborhoods.of(origin, sample, Neighborhoods.MANY_COPIES, true, parallel);
        boolean large = isCertain(count, rows.dimension());
        if (!large && (single.points().length <= NARROW || single.copyReach() == 0)) {
            return narrow;
        }
        Basis basis = new Basis(distinct, axes(single.points(), parallel));
        if (large || (many && isUnexplained(single.points(), basis.principal, parallel))) {
            return new Wide(Kind.WIDE, basis);
        }
        return !repeated && single.lists().dimension(single.lists().k()) > MOST_DIRECTIONS
                ? new Wide(Kind.DOUBTFUL, basis)
                : narrow;
    }

    public Kind kind() {
        return kind;
    }

    /** Empty for narrow and for repeated data. The weights are one for each row, or none. */
    public Optional<WideGraph> graph(double[] weights, WideGraph.Search search, Parallel parallel) {
        return Optional.ofNullable(basis)
                .map(some -> new WideGraph(some.distinct, weights, some.principal, search, parallel));
    }

    private static boolean isMostlyBulk(Distinct distinct) {
        int[] copies = new int[distinct.points().length];
        Arrays.stream(distinct.pointOfRow()).forEach(point -> copies[point]++);
        int[] bulk = Arrays.stream(copies).filter(Wide::isBulk).toArray();
        return bulk.length >= Math.max(2, BULK_SHARE * copies.length)
                && 2L * Arrays.stream(bulk).sum() > distinct.pointOfRow().length;
    }

    /** Axes explain more of the points that they were fitted to, so the last fifth is held back. */
    private static int fitted(float[][] sample) {
        return sample.length - Math.max(1, sample.length / 5);
    }

    private static Axes axes(float[][] sample, Parallel parallel) {
        return Axes.of(Arrays.copyOf(sample, Math.max(1, fitted(sample))), COMPONENTS, parallel);
    }

    private static boolean isUnexplained(float[][] sample, Axes axes, Parallel parallel) {
        return axes.explained(Arrays.copyOfRange(sample, fitted(sample), sample.length), NARROW, parallel)
                < 1 - UNEXPLAINED;
    }

    /** Whether their differences keep their digits in floats, and their squares stay within the range of floats. */
    private static boolean suitsFloats(float[][] points, Origin origin, Parallel parallel) {
        double spread = 1 / origin.scale();
        Distance distance = Distance.forDimension(origin.dimension());
        return spread > 1e-12
                && spread < 1e12
                && Vectors.dot(origin.centre(), origin.centre()) < 1e8 * spread * spread
                && parallel.sum(
                                points.length,
                                1024,
                                (start, end) -> IntStream.range(start, end)
                                        .mapToDouble(row -> distance.between(points[row], origin.centre()))
                                        .sum())
                        < 1e35;
    }
}
