package dev.sluice.neighbors.exact;

import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * How closely the data lies about each node.
 *
 * @param radius each node's distance to its farthest neighbour
 * @param logDensity up to a constant, and averaged over each node's neighbourhood
 * @param dimension in how many directions the data spreads near a point, whatever its number of columns
 */
@SuppressWarnings("ArrayRecordComponent")
public record Spacing(double[] radius, double[] logDensity, double dimension) {
    private static final double PEAK_HEIGHT = 100;

    static Spacing of(Links links) {
        int n = links.nodes().count();
        int span = AdaptiveWeights.span(links);
        if (span == 0) {
            return new Spacing(new double[n], new double[n], 1);
        }
        int k = links.lists().k();
        double[] squared = links.lists().distances();
        double[] logRadius = new double[n];
        Arrays.setAll(logRadius, node -> NeighborLists.logRoot(squared[node * k + span - 1]));
        double estimate = links.lists().dimension(span);
        double dimension = Double.isFinite(estimate)
                ? Math.max(1, Math.min(links.nodes().dimension() + 1, estimate))
                : links.nodes().dimension();
        double[] logDensity = new double[n];
        Arrays.setAll(logDensity, node -> {
            double logs = logRadius[node];
            double mass = links.mass()[node];
            for (int p = 0; p < span; p++) {
                logs += logRadius[links.target(node, p)];
                mass += links.mass()[links.target(node, p)];
            }
            return Math.log(mass / (span + 1)) - dimension * logs / (span + 1);
        });
        return new Spacing(Arrays.stream(logRadius).map(Math::exp).toArray(), logDensity, dimension);
    }

    Spacing at(int[] nodes) {
        return new Spacing(
                Arrays.stream(nodes).mapToDouble(node -> radius[node]).toArray(),
                Arrays.stream(nodes).mapToDouble(node -> logDensity[node]).toArray(),
                dimension);
    }

    /** With these nodes as peaks of density that are beyond doubt. */
    public Spacing withPeaks(IntPredicate isPeak) {
        double top = Arrays.stream(logDensity).max().orElse(0) + PEAK_HEIGHT;
        double[] raised = new double[logDensity.length];
        Arrays.setAll(raised, node -> isPeak.test(node) ? top : logDensity[node]);
        return new Spacing(radius, raised, dimension);
    }
}
