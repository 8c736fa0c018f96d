package dev.sluice.neighbors.exact;

import static dev.sluice.core.compute.TileKernel.PANEL;
import static dev.sluice.core.compute.TileKernel.QUERIES;

import dev.sluice.core.compute.Distance;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.compute.TileKernel;
import dev.sluice.core.graph.Points;
import java.util.Arrays;

/**
 * Compares points with all others as a matrix product, for data that no tree can prune. ‖a‖² + ‖b‖² − 2a·b in single
 * precision, less its greatest rounding error, only rules pairs out. The rest are measured in double, so searches are exact.
 */
final class Tiles {
    /** The queries that share one reading of each panel. */
    static final int BLOCK = 64;

    /** Covers products too small for a float. */
    private static final double UNDERFLOW = 1e-30;

    private final Points points;
    private final double[] centre;

    /** A power of two that brings the centred coordinates within ±1. */
    private final double scale;

    /** One less the greatest relative error of a sum of d products, and a margin. */
    private final double trust;

    /** Each panel's nodes, filled up with −1. */
    private final int[] nodes;

    private final float[][] panels;
    private final TileKernel kernel;
    private final Distance distance;

    /** What a search keeps for its queries, which are numbered from 0 within their block. */
    interface Collector {
        /** The squared distance beyond which the query needs nothing. */
        double bound(int query);

        void offer(int query, int node, double squaredDistance);
    }

    /** The number of nodes must be a multiple of the panel's size, for which any may be −1. */
    Tiles(Points points, int[] nodes, Parallel parallel) {
        this.points = points;
        this.nodes = nodes;
        int d = points.dimension();
        centre = points.roughCentre();
        double largest = Double.MIN_NORMAL;
        for (int node = 0; node < points.count(); node++) {
            for (int k = 0; k < d; k++) {
                double size = Math.abs(points.values()[node * d + k] - centre[k]);
                largest = size > largest ? size : largest;
            }
        }
        scale = Math.scalb(0.5, -Math.max(-400, Math.getExponent(largest)));
        trust = 1 - (d + 16) * 0x1p-22;
        kernel = TileKernel.FASTEST;
        distance = Distance.forDimension(d);
        panels = new float[nodes.length / PANEL][(d + 1) * PANEL];
        parallel.forEach(panels.length, panel -> {
            for (int lane = 0; lane < PANEL; lane++) {
                int node = nodes[panel * PANEL + lane];
                panels[panel][d * PANEL + lane] =
                        node < 0 ? Float.NEGATIVE_INFINITY : (float) (-pack(node, panels[panel], lane, PANEL) / 2);
            }
        });
    }

    static int panelsFor(int nodeCount) {
        return (nodeCount + PANEL - 1) / PANEL;
    }

    /** Up to {@link #BLOCK} queries, for one thread. */
    final class Block {
        private final int[] queries;
        private final float[][][] packed;
        private final double[] norms;
        private final float[] sums = new float[QUERIES * PANEL];
        private final int floorAt = points.dimension();

        Block(int[] queries) {
            this.queries = queries;
            packed = new float[(queries.length + QUERIES - 1) / QUERIES][QUERIES][floorAt + 1];
            norms = new double[queries.length];
            Arrays.stream(packed[packed.length - 1]).forEach(query -> query[floorAt] = Float.POSITIVE_INFINITY);
            Arrays.setAll(norms, query -> pack(queries[query], packed[query / QUERIES][query % QUERIES], 0, 1));
        }

        /** Offers each query the points of these panels that are within its bound. */
        void scan(int firstPanel, int endPanel, Collector collector) {
            for (int query = 0; query < queries.length; query++) {
                setFloor(query, collector.bound(query));
            }
            for (int panel = firstPanel; panel < endPanel; panel++) {
                for (int group = 0; group < packed.length; group++) {
                    if (kernel.reaches(packed[group], panels[panel], sums) != 0) {
                        measure(group, panel, collector);
                    }
                }
            }
        }

        private void measure(int group, int panel, Collector collector) {
            for (int query = group * QUERIES; query < Math.min(queries.length, (group + 1) * QUERIES); query++) {
                setFloor(query, collector.bound(query));
                for (int lane = 0; lane < PANEL; lane++) {
                    int node = nodes[panel * PANEL + lane];
                    if (sums[query % QUERIES * PANEL + lane] >= packed[group][query % QUERIES][floorAt]
                            && node >= 0
                            && node != queries[query]) {
                        collector.offer(
                                query,
                                node,
                                distance.between(
                                        points.values(),
                                        queries[query],
                                        points.values(),
                                        node,
                                        collector.bound(query)));
                        setFloor(query, collector.bound(query));
                    }
                }
            }
        }

        private void setFloor(int query, double bound) {
            // Squares that underflow in double tie at 0, and ties must be measured too.
            double floor = (norms[query] - (bound + Double.MIN_NORMAL) * scale * scale) / 2 - UNDERFLOW;
            packed[query / QUERIES][query % QUERIES][floorAt] = Math.nextDown((float) floor);
        }
    }

    /** Writes a node into one lane, and returns as much of its squared norm as can be trusted. */
    private double pack(int node, float[] into, int lane, int lanes) {
        double norm = 0;
        for (int k = 0; k < centre.length; k++) {
            double value = scale * (points.values()[node * centre.length + k] - centre[k]);
            into[k * lanes + lane] = (float) value;
            norm += value * value;
        }
        return trust * norm;
    }
}
