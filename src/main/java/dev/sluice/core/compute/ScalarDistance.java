package dev.sluice.core.compute;

import java.lang.invoke.MethodHandles;

/** The plain loop. A {@link FixedWidth} template. */
final class ScalarDistance implements Distance {
    private static final int D = FixedWidth.of(MethodHandles.lookup());

    @Override
    public double between(double[] first, int firstRow, double[] second, int secondRow, double bound) {
        double sum = 0;
        for (int k = 0; k < D; k++) {
            double difference = first[firstRow * D + k] - second[secondRow * D + k];
            sum += difference * difference;
        }
        return sum;
    }

    @Override
    public float between(float[] first, float[] second) {
        float sum = 0;
        for (int k = 0; k < D; k++) {
            float difference = first[k] - second[k];
            sum += difference * difference;
        }
        return sum;
    }
}
