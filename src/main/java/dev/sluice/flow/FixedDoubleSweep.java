package dev.sluice.flow;

import dev.sluice.compute.FixedWidth;
import dev.sluice.problem.Rows;
import java.lang.invoke.MethodHandles;

/** A {@link FixedWidth} template. */
final class FixedDoubleSweep implements DoubleSweeps.Kernel {
    private static final int D = FixedWidth.of(MethodHandles.lookup());
    private static final Rows ROWS = Rows.forDimension(D);

    @Override
    public void sweep(DoubleSweeps sweeps, int start, int end, double momentum, double keep) {
        double[] y = sweeps.y;
        double[] z = sweeps.z;
        double[] velocity = sweeps.velocity;
        double[] row = new double[D];
        for (int edge = start; edge < end; edge++) {
            int at = edge * D;
            int i = sweeps.block.from[edge] * D;
            int j = sweeps.block.to[edge] * D;
            double lightI = sweeps.lightness[sweeps.block.from[edge]];
            double lightJ = sweeps.lightness[sweeps.block.to[edge]];
            double step = 1 / (lightI + lightJ);
            for (int k = 0; k < D; k++) {
                row[k] = z[at + k] + momentum * velocity[at + k] + step * (y[i + k] - y[j + k]);
            }
            ROWS.project(sweeps.norm, row, 0, sweeps.radius[edge]);
            for (int k = 0; k < D; k++) {
                double change = row[k] - z[at + k] - momentum * velocity[at + k];
                y[i + k] -= lightI * change;
                y[j + k] += lightJ * change;
                velocity[at + k] = keep * velocity[at + k] + change;
                z[at + k] = row[k];
            }
        }
    }
}
