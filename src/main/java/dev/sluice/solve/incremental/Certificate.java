package dev.sluice.solve.incremental;

/**
 * The objective and the duality gap, summed over clusters and borders.
 *
 * @param scatter the part of the gap that recovery within clusters can remove
 * @param misfit the rest, which takes other centroids or other z_l between clusters
 */
record Certificate(double objective, double scatter, double misfit) {
    /** A cluster is summed anew once its rounding could be this share of the objective. */
    private static final double MOST_ROUNDING = 1e-12;

    static Certificate of(LiveSolution live) {
        double objective = 0;
        double scatter = 0;
        double misfit = 0;
        for (Border border : live.borders) {
            live.borders.refresh(border);
            objective += border.penalty;
            misfit += border.slack;
        }
        for (Cluster cluster : live.clusters) {
            if (!(Math.ulp(cluster.wear) <= MOST_ROUNDING * (objective + cluster.fit()))) {
                live.recount(cluster);
            }
            objective += cluster.fit();
            scatter += cluster.scatter();
            misfit += cluster.tilt() + Math.ulp(cluster.wear);
        }
        return new Certificate(objective, scatter, misfit);
    }

    double gap() {
        return scatter + misfit;
    }

    /** The largest gap that meets the tolerance, with a margin for rounding. */
    double allowed(double tolerance) {
        return 1.99 * tolerance * objective / (1 + tolerance);
    }
}
