package dev.sluice.core.compute;

import java.lang.invoke.MethodHandles;

/** The plain loop. A {@link FixedWidth} template. */
final class ScalarMean implements MeanKernel {
    private static final int D = FixedWidth.of(MethodHandles.lookup());

    @Override
    public void write(float[] values, int[] first, int[] rows, float[] weights, float[] means, int row) {
        for (int k = 0; k < D; k++) {
            float sum = 0;
            for (int at = first[row]; at < first[row + 1]; at++) {
                sum += values[rows[at] * D + k] * weights[at];
            }
            means[row * D + k] = sum;
        }
    }
}
