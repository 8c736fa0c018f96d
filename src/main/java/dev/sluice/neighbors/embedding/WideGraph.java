package dev.sluice.neighbors.embedding;

import dev.sluice.core.compute.Activity;
import dev.sluice.core.compute.Distance;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Adjacency;
import dev.sluice.core.graph.Matrix;
import dev.sluice.core.graph.Partition;
import dev.sluice.core.graph.Points;
import dev.sluice.core.graph.RowSet;
import dev.sluice.neighbors.exact.Affinity;
import dev.sluice.neighbors.exact.NeighborGraph;
import dev.sluice.neighbors.exact.SpatialOrder;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/**
 * The problem that {@code find} solves for wide data. Its graph comes from the true points. Its coordinates are few: the points'
 * principal components, averaged over their neighbours again and again, which removes each point's own noise, then cut to their
 * own principal components and scaled to length 1. Immutable.
 */
public final class WideGraph {
    /** For those who have yet to ask {@link Wide}. */
    public static final int NARROW = Wide.NARROW;

    private static final double UNEXPLAINED = 0.1;
    /** Fewer points than this give no neighbourhoods to go by. */
    private static final int LEAST_POINTS = 100;
    /** Neighbourhoods tell more of each other when they are this much larger than a narrow graph needs. */
    private static final double MORE_NEIGHBORS = 1.5;

    private static final int SAMPLE = 2048;
    private static final int SMOOTHED = 32;
    private static final int SOLVED = 8;

    /** By node. */
    final float[][] points;

    final double copyReach;
    final Axes principal;
    final Axes solved;
    final float[][] smoothed;
    private final NeighborGraph neighbors;
    private final boolean exact;

    private WideGraph(Distinct distinct, double[] weights, Axes principal, Search search, Parallel parallel) {
        this.principal = principal;
        exact = search.exact || distinct.points().length <= Neighborhoods.EXACT;
        Neighborhoods near = Neighborhoods.of(
                principal.origin(),
                distinct.points(),
                (int) Math.ceil(MORE_NEIGHBORS * search.neighbors),
                exact,
                parallel);
        copyReach = near.copyReach();
        float[][] means = Diffusion.of(
                principal.project(near.points(), parallel),
                Adjacency.of(Affinity.edges(near.lists(), parallel)),
                parallel);
        solved = Axes.of(Arrays.copyOf(means, Math.min(SAMPLE, means.length)), SOLVED, parallel);
        Points nodes = Matrix.of(Arrays.stream(solved.project(means, parallel))
                        .map(Vectors::direction)
                        .toArray(float[][]::new))
                .points();
        int[] order = SpatialOrder.of(nodes, parallel);
        int[] nodeOfPoint = new int[order.length];
        IntStream.range(0, order.length).forEach(node -> nodeOfPoint[order[node]] = node);
        points = Arrays.stream(order).mapToObj(point -> near.points()[point]).toArray(float[][]::new);
        smoothed = Arrays.stream(order).mapToObj(point -> means[point]).toArray(float[][]::new);
        int[] nodeOfRow = Arrays.stream(distinct.pointOfRow())
                .map(point -> nodeOfPoint[near.pointOfGiven()[point]])
                .toArray();
        double scale = principal.origin().scale();
        neighbors = NeighborGraph.ofLists(
                new RowSet(nodes.select(order), nodeOfRow, weights),
                near.lists().renumbered(order, nodeOfPoint),
                search.phi.orElse(scale * scale / 2),
                parallel);
    }

    /** The φ is only reported: it sets nothing here. */
    public record Search(int neighbors, boolean exact, OptionalDouble phi) {}

    /** Empty if the rows are not wide. The weights are one for each row, or none. */
    public static Optional<WideGraph> of(Matrix rows, double[] weights, Search search, Parallel parallel) {
        if (!Wide.hasManyCoordinates(rows.dimension()) || rows.count() < LEAST_POINTS) {
            return Optional.empty();
        }
        Activity.begin("measuring the data", 0);
        float[][] floats = rows.floats();
        Distinct distinct = Distinct.of(floats, parallel);
        int count = distinct.points().length;
        float[][] sample = Arrays.copyOf(distinct.points(), Math.min(SAMPLE, count));
        Origin origin = Origin.of(sample);
        if (count < LEAST_POINTS || !suitsFloats(floats, origin, parallel)) {
            return Optional.empty();
        }
        boolean large = Wide.isCertain(count, rows.dimension());
        // Copies would decide the variance.
        Neighborhoods single = Neighborhoods.of(origin, sample, Neighborhoods.MANY_COPIES, true, parallel);
        boolean repeated =
                Neighborhoods.usualSize(new Partition(distinct.pointOfRow(), count)) >= Neighborhoods.MANY_COPIES;
        if (!large && (single.points().length < LEAST_POINTS || single.copyReach() == 0 || repeated)) {
            return Optional.empty();
        }
        // Axes explain more of the points that they were fitted to, so some are held back.
        float[][] usual = single.points();
        int fitted = usual.length - usual.length / 5;
        Axes principal = Axes.of(Arrays.copyOf(usual, fitted), SMOOTHED, parallel);
        return large
                        || principal.explained(Arrays.copyOfRange(usual, fitted, usual.length), Wide.NARROW, parallel)
                                < 1 - UNEXPLAINED
                ? Optional.of(new WideGraph(distinct, weights, principal, search, parallel))
                : Optional.empty();
    }

    public NeighborGraph neighbors() {
        return neighbors;
    }

    /** Whether all pairs were compared. */
    public boolean isExact() {
        return exact;
    }

    /** Where each node lies among the principal components, on the unit sphere: partly as smoothed, and partly as it came. */
    public float[][] directions(Parallel parallel) {
        float[][] blends = components(parallel);

        Arrays.setAll(blends, node -> {
            float[] blend = Vectors.direction(smoothed[node]);
            Vectors.add(2, blends[node], blend);
            return Vectors.direction(blend);
        });
        return blends;
    }

    /** Each node's principal components. */
    public float[][] components(Parallel parallel) {
        return principal.project(points, parallel);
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
