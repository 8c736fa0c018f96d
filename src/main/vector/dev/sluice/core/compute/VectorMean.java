package dev.sluice.core.compute;

import java.lang.invoke.MethodHandles;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/** The Vector API twin of {@link ScalarMean}. A {@link FixedWidth} template. */
final class VectorMean implements MeanKernel {
    private static final int D = FixedWidth.of(MethodHandles.lookup());
    private static final VectorSpecies<Float> SPECIES = Species.FLOATS;
    private static final int LANES = SPECIES.length();

    @Override
    public void write(float[] values, int[] first, int[] rows, float[] weights, float[] means, int row) {
        for (int k = 0; k < D; k += 2 * LANES) {
            FloatVector low = FloatVector.zero(SPECIES);
            FloatVector high = low;
            for (int at = first[row]; at < first[row + 1]; at++) {
                FloatVector weight = FloatVector.broadcast(SPECIES, weights[at]);
                low = low.add(
                        FloatVector.fromArray(SPECIES, values, rows[at] * D + k).mul(weight));
                high = high.add(FloatVector.fromArray(SPECIES, values, rows[at] * D + k + LANES)
                        .mul(weight));
            }
            low.intoArray(means, row * D + k);
            high.intoArray(means, row * D + k + LANES);
        }
    }
}
