package dev.sluice.cli.report;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Graph;
import dev.sluice.core.graph.Points;
import dev.sluice.data.table.Scaling;
import dev.sluice.neighbors.exact.GraphRule;
import dev.sluice.neighbors.exact.NeighborGraph;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.SplittableRandom;

/**
 * A plane in which neighbours lie together: each edge of the neighbour graph pulls its ends closer, and random pairs push
 * each other away, as in UMAP. The clusters only say where the points start, so groups that touch still touch.
 */
final class NeighborMap {
    private static final int NEIGHBORS = 10;
    private static final int REPULSIONS = 3;
    private static final int LEAST_PASSES = 30;
    private static final int MOST_PASSES = 300;
    /** The edges to visit in all. */
    private static final double WORK = 2e7;

    private static final double LONGEST_STEP = 4;
    /** Neighbours this near pull no further, so a tight cluster keeps an area. */
    private static final double REST = 1.5;
    /** The turn that spreads any number of places evenly over a disc. */
    private static final double GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

    private final double[] xy;

    private NeighborMap(int nodes) {
        xy = new double[2 * nodes];
    }

    /** The flat points are any rough picture, from which each cluster takes its first shape. */
    static double[][] of(double[][] points, double[][] flat, int[] labels) {
        Points rows = new Points(
                Arrays.stream(points)
                        .flatMapToDouble(Arrays::stream)
                        .map(value -> value + 0.0)
                        .toArray(),
                points.length,
                points[0].length);
        Graph graph = NeighborGraph.build(
                        rows,
                        new double[0],
                        new GraphRule(
                                Math.min(NEIGHBORS, 1 + (int) Math.sqrt(points.length)),
                                OptionalDouble.of(0),
                                false,
                                false),
                        new Parallel(Runtime.getRuntime().availableProcessors()))
                .graph();
        NeighborMap map = new NeighborMap(graph.nodes().count());
        double spread =
                Math.max(Double.MIN_NORMAL, Scaling.of(flat, new double[0]).deviations()[0]);
        for (int row = 0; row < points.length; row++) {
            int place = labels[row] + 1;
            int node = graph.nodeOfRow()[row];
            map.xy[2 * node] = 8 * Math.sqrt(place) * Math.cos(place * GOLDEN_ANGLE) + flat[row][0] / spread;
            map.xy[2 * node + 1] = 8 * Math.sqrt(place) * Math.sin(place * GOLDEN_ANGLE) + flat[row][1] / spread;
        }
        map.settle(graph.edges());
        return Arrays.stream(graph.nodeOfRow())
                .mapToObj(node -> Arrays.stream(map.xy, 2 * node, 2 * node + 2)
                        .map(value -> Math.rint(100 * value) / 100)
                        .toArray())
                .toArray(double[][]::new);
    }

    private void settle(Edges edges) {
        SplittableRandom random = new SplittableRandom(0);
        int passes = (int) Math.max(LEAST_PASSES, Math.min(MOST_PASSES, WORK / (edges.count() + 1)));
        for (int pass = 0; pass < passes; pass++) {
            Parallel.throwIfInterrupted();
            double rate = 0.5 * (passes - pass) / passes;
            for (int edge = 0; edge < edges.count(); edge++) {
                int one = (pass + edge) % 2 == 0 ? edges.from()[edge] : edges.to()[edge];
                int other = edges.from()[edge] + edges.to()[edge] - one;
                move(one, other, true, rate);
                move(other, one, true, rate);
                for (int push = 0; push < REPULSIONS; push++) {
                    move(one, random.nextInt(edges.nodeCount()), false, rate);
                }
            }
        }
    }

    /** A step along the gradient of log q or of log (1 − q), where q = 1 / (1 + distance²). */
    private void move(int node, int other, boolean attracts, double rate) {
        double x = xy[2 * node] - xy[2 * other];
        double y = xy[2 * node + 1] - xy[2 * other + 1];
        double squared = x * x + y * y;
        double force =
                (attracts ? -2 * Math.max(0, 1 - REST / Math.sqrt(squared)) : 2 / (0.001 + squared)) / (1 + squared);
        xy[2 * node] += rate * Math.max(-LONGEST_STEP, Math.min(LONGEST_STEP, force * x));
        xy[2 * node + 1] += rate * Math.max(-LONGEST_STEP, Math.min(LONGEST_STEP, force * y));
    }
}
