package dev.sluice.solve.dual;

import dev.sluice.core.compute.FixedWidth;
import dev.sluice.solve.problem.Norm;
import java.lang.invoke.MethodHandles;

/** A {@link FixedWidth} template. */
final class FixedDoubleSweep implements DoubleSweeps.Kernel {
    private static final int D = FixedWidth.of(MethodHandles.lookup());

    @Override
    public void sweep(DoubleSweeps sweeps, int start, int end, double momentum, double keep) {
        double[] y = sweeps.y;
        double[] z = sweeps.z;
        double[] velocity = sweeps.velocity;
        double[] row = new double[D];
        for (int edge = start; edge < end; edge++) {
            int at = edge * D;
            int own = sweeps.block.edges[edge] * D;
            int i = sweeps.block.from[edge] * D;
            int j = sweeps.block.to[edge] * D;
            double lightI = sweeps.lightness[sweeps.block.from[edge]];
            double lightJ = sweeps.lightness[sweeps.block.to[edge]];
            double step = 1 / (lightI + lightJ);
            double squared = 0;
            for (int k = 0; k < D; k++) {
                row[k] = z[own + k] + momentum * velocity[at + k] + step * (y[i + k] - y[j + k]);
                squared += row[k] * row[k];
            }
            double shrink = 1;
            if (sweeps.norm == Norm.L2) {
                shrink = Norm.shrinkage(squared, sweeps.radius[edge]);
            } else {
                sweeps.norm.project(row, 0, D, sweeps.radius[edge]);
            }
            for (int k = 0; k < D; k++) {
                double next = shrink * row[k];
                double change = next - z[own + k] - momentum * velocity[at + k];
                y[i + k] -= lightI * change;
                y[j + k] += lightJ * change;
                velocity[at + k] = keep * velocity[at + k] + change;
                z[own + k] = next;
            }
        }
    }
}
