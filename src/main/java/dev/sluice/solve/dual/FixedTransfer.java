package dev.sluice.solve.dual;

import dev.sluice.core.compute.FixedWidth;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.Problem;
import java.lang.invoke.MethodHandles;

/** Copies a block to single precision and back. A {@link FixedWidth} template. */
final class FixedTransfer implements FloatSweeps.Transfer {
    private static final int D = FixedWidth.of(MethodHandles.lookup());
    private static final boolean PLANAR = FloatSweeps.isPlanar(D);
    private static final int WIDTH = FloatSweeps.width(D);

    @Override
    public void loadNodes(FloatSweeps sweeps, Problem problem, Dual dual, double[] centre) {
        double[] a = problem.points().values();
        double[] flow = dual.flow();
        sweeps.unitMasses = true;
        for (int local = 0; local < sweeps.block.nodeCount; local++) {
            int node = sweeps.block.nodes[local];
            double lightness = 1 / problem.mass()[node];
            sweeps.lightness[local] = (float) lightness;
            sweeps.unitMasses &= lightness == 1;
            for (int k = 0; k < D; k++) {
                double y = (a[node * D + k] - centre[k]) - lightness * flow[node * D + k];
                sweeps.y[local * WIDTH + k] = (float) (sweeps.scale * y);
            }
        }
    }

    @Override
    public void loadEdges(FloatSweeps sweeps, Problem problem, Dual dual, int start, int end) {
        SweepOrder block = sweeps.block;
        double[] z = dual.z();
        float[] values = sweeps.rows.z();
        double scale = sweeps.scale;
        int stride = PLANAR ? sweeps.plane : 1;
        for (int p = start; p < end; p++) {
            int local = block.inOrder[p];
            int at = block.edges[local] * D;
            int first = PLANAR ? local : local * WIDTH;
            for (int k = 0; k < D; k++) {
                values[first + k * stride] = (float) (scale * z[at + k]);
            }
            sweeps.loadBounds(problem, local);
        }
    }

    @Override
    public void storeEdges(FloatSweeps sweeps, Problem problem, Dual dual, int start, int end) {
        SweepOrder block = sweeps.block;
        double[] z = dual.z();
        float[] values = sweeps.rows.z();
        double[] flow = dual.flow();
        double unscale = 1 / sweeps.scale;
        int stride = PLANAR ? sweeps.plane : 1;
        for (int p = start; p < end; p++) {
            int local = block.inOrder[p];
            int first = PLANAR ? local : local * WIDTH;
            double squared = 0;
            for (int k = 0; k < D; k++) {
                double value = values[first + k * stride];
                squared += value * value;
            }
            double factor = Floats.restoring(squared, problem.radius(block.edges[local]), sweeps.scale, unscale);
            if (Double.isNaN(factor)) {
                continue;
            }
            int at = block.edges[local] * D;
            int i = block.nodes[block.from[local]] * D;
            int j = block.nodes[block.to[local]] * D;
            for (int k = 0; k < D; k++) {
                double value = factor * values[first + k * stride];
                double change = value - z[at + k];
                z[at + k] = value;
                flow[i + k] += change;
                flow[j + k] -= change;
            }
        }
    }
}
