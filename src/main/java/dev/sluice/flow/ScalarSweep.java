package dev.sluice.flow;

import dev.sluice.compute.FixedWidth;
import java.lang.invoke.MethodHandles;

/** The sweep in plain Java: the fallback, and the vector kernels' oracle. A {@link FixedWidth} template. */
final class ScalarSweep implements SweepKernel.ByEdge {
    private static final int D = FixedWidth.of(MethodHandles.lookup());
    private static final boolean PLANAR = FloatSweeps.isPlanar(D);
    private static final int WIDTH = FloatSweeps.width(D);

    @Override
    public void sweepEdges(
            FloatSweeps sweeps, FloatSweeps.EdgeRows rows, int start, int end, float momentum, float keep) {
        float[] y = sweeps.y;
        float[] z = rows.z();
        float[] velocity = rows.velocity();
        int stride = PLANAR ? sweeps.plane : 1;
        for (int edge = start; edge < end; edge++) {
            int first = PLANAR ? edge : (edge - rows.firstEdge()) * WIDTH;
            int i = sweeps.block.from[edge];
            int j = sweeps.block.to[edge];
            float step = sweeps.step[edge];
            float squared = 0;
            for (int k = 0; k < D; k++) {
                int at = first + k * stride;
                float free = z[at] + momentum * velocity[at] + step * (y[i * WIDTH + k] - y[j * WIDTH + k]);
                squared += free * free;
            }
            float radius = sweeps.radius[edge];
            float shrink = squared > radius * radius ? radius / (float) Math.sqrt(squared) : 1;
            float lightI = sweeps.lightness[i];
            float lightJ = sweeps.lightness[j];
            for (int k = 0; k < D; k++) {
                int at = first + k * stride;
                float coast = momentum * velocity[at];
                float pull = step * (y[i * WIDTH + k] - y[j * WIDTH + k]);
                float free = z[at] + coast + pull;
                z[at] = shrink * free;
                float change = pull - (free - z[at]);
                velocity[at] = keep * velocity[at] + change;
                y[i * WIDTH + k] -= lightI * change;
                y[j * WIDTH + k] += lightJ * change;
            }
        }
    }

    @Override
    public double sumOfSquares(FloatSweeps sweeps) {
        double sum = 0;
        for (int node = 0; node < sweeps.block.nodeCount; node++) {
            float squared = 0;
            for (int k = 0; k < D; k++) {
                squared += sweeps.y[node * WIDTH + k] * sweeps.y[node * WIDTH + k];
            }
            sum += squared / sweeps.lightness[node];
        }
        return sum;
    }
}
