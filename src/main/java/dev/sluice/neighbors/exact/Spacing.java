package dev.sluice.neighbors.exact;

import java.util.Arrays;

/**
 * How closely the data lies about each node.
 *
 * @param radius each node's distance to its farthest neighbour
 * @param logDensity up to a constant, and averaged over each node's neighbourhood
 * @param dimension in how many directions the data spreads near a point, whatever its number of columns
 */
@SuppressWarnings("ArrayRecordComponent")
public record Spacing(double[] radius, double[] logDensity, double dimension) {
    static Spacing of(Links links) {
        int n = links.nodes().count();
        int span = AdaptiveWeights.span(links);
        if (span == 0) {
            return new Spacing(new double[n], new double[n], 1);
        }
        int k = links.lists().k();
        double[] squared = links.lists().distances();
        double[] logRadius = new double[n];
        double spread = 0;
        for (int node = 0; node < n; node++) {
            logRadius[node] = logRoot(squared[node * k + span - 1]);
            for (int p = 0; p < span - 1; p++) {
                spread += logRadius[node] - logRoot(squared[node * k + p]);
            }
        }
        // The estimate of maximum likelihood, which ties would drive to infinity.
        double dimension = spread > 0
                ? Math.max(1, Math.min(links.nodes().dimension() + 1, n * (span - 1.0) / spread))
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

    private static double logRoot(double squared) {
        return 0.5 * Math.log(Math.max(Double.MIN_NORMAL, squared));
    }
}
