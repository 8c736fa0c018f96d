package dev.sluice.neighbors.embedding;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Adjacency;
import dev.sluice.core.graph.Matrix;
import dev.sluice.core.graph.Points;
import dev.sluice.core.graph.RowSet;
import dev.sluice.neighbors.exact.Affinity;
import dev.sluice.neighbors.exact.NeighborGraph;
import dev.sluice.neighbors.exact.NeighborLists;
import dev.sluice.neighbors.exact.SpatialOrder;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/**
 * The problem that {@code find} solves for wide data. Its graph comes from the true points. Its coordinates are few: the points'
 * principal components, averaged over their neighbours again and again, which removes each point's own noise, then cut to their
 * own principal components and scaled to length 1. Immutable.
 */
public final class WideGraph {
    /** Neighbourhoods tell more of each other when they are this much larger than a narrow graph needs. */
    private static final double MORE_NEIGHBORS = 1.5;

    private static final int LEAST_NEIGHBORS = 4;
    private static final int SOLVED = 8;

    /** By node. */
    final float[][] points;

    final double copyReach;
    final Remoteness remoteness;
    final Axes principal;
    final Axes solved;
    final float[][] smoothed;
    private final NeighborGraph neighbors;
    private final boolean exact;

    WideGraph(Distinct distinct, double[] weights, Axes principal, Search search, Parallel parallel) {
        this.principal = principal;
        exact = search.exact || distinct.points().length <= Neighborhoods.EXACT;
        // Among few points, a usual neighbourhood would reach across every group.
        double k = Math.min(
                MORE_NEIGHBORS * search.neighbors,
                Math.max(LEAST_NEIGHBORS, Math.rint(Math.sqrt(distinct.points().length) / 2)));
        Neighborhoods near =
                Neighborhoods.of(principal.origin(), distinct.points(), (int) Math.ceil(k), exact, parallel);
        copyReach = near.copyReach();
        float[][] means = Diffusion.of(
                principal.project(near.points(), parallel),
                Adjacency.of(Affinity.edges(near.lists(), parallel)),
                near.lists().k(),
                parallel);
        solved = Axes.of(Arrays.copyOf(means, Math.min(Wide.SAMPLE, means.length)), SOLVED, parallel);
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
        float[][] sample = Arrays.copyOf(near.points(), Math.min(Wide.SAMPLE, points.length));
        remoteness = Remoteness.of(
                sample, IntStream.range(0, sample.length).mapToDouble(point -> nearReach(near.lists(), point)));
        neighbors = NeighborGraph.ofLists(
                new RowSet(nodes.select(order), nodeOfRow, weights),
                near.lists().renumbered(order, nodeOfPoint),
                search.phi.orElse(scale * scale / 2),
                parallel);
    }

    /** The φ is only reported: it sets nothing here. */
    public record Search(int neighbors, boolean exact, OptionalDouble phi) {}

    public NeighborGraph neighbors() {
        return neighbors;
    }

    /** Whether the node is on no subject, by its {@link Remoteness}. */
    public boolean isFar(int node) {
        return remoteness.isFar(points[node], nearReach(neighbors.links.lists(), node));
    }

    /** The distance to the last of the nearest third of a node's neighbours. */
    static double nearReach(NeighborLists lists, int node) {
        return Math.sqrt(lists.distances()[node * lists.k() + nearRank(lists)]);
    }

    static int nearRank(NeighborLists lists) {
        return (lists.k() - 1) / 3;
    }

    /** Each node's true point. Nothing may change them. */
    public float[][] points() {
        return points;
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
}
