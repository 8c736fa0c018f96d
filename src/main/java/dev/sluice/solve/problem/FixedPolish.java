package dev.sluice.solve.problem;

import dev.sluice.core.compute.FixedWidth;
import java.lang.invoke.MethodHandles;

/** A {@link FixedWidth} template. */
final class FixedPolish implements Polish.Step {
    private static final int D = FixedWidth.of(MethodHandles.lookup());
    private static final Rows ROWS = Rows.forDimension(D);

    @Override
    public void run(Polish polish, double[] centroids) {
        double[] pull = new double[D];
        double[] apart = new double[D];
        for (int cluster = 0; cluster < polish.data.mass().length; cluster++) {
            int own = cluster * D;
            double stiffness = polish.data.mass()[cluster];
            for (int k = 0; k < D; k++) {
                pull[k] = stiffness * (polish.data.means().values()[own + k] - centroids[own + k]);
            }
            for (int at = polish.first[cluster]; at < polish.first[cluster + 1]; at++) {
                ROWS.combine(1, centroids, polish.neighbor[at] * D, 0, apart, 0);
                ROWS.combine(-1, centroids, own, 1, apart, 0);
                double spring = polish.radius[at] / Math.sqrt(ROWS.dot(apart, 0, apart, 0));
                stiffness += spring;
                ROWS.combine(spring, apart, 0, 1, pull, 0);
            }
            // A cluster that coincides with a neighbour stays there.
            if (stiffness < Double.POSITIVE_INFINITY) {
                ROWS.combine(1 / stiffness, pull, 0, 1, centroids, own);
            }
        }
    }
}
