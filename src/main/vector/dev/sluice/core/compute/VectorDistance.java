package dev.sluice.core.compute;

import java.lang.invoke.MethodHandles;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/** The Vector API twin of {@link ScalarDistance}, for long rows. A {@link FixedWidth} template. */
final class VectorDistance implements Distance {
    private static final int D = FixedWidth.of(MethodHandles.lookup());
    private static final VectorSpecies<Double> SPECIES = Species.DOUBLES;
    private static final int LANES = SPECIES.length();
    private static final int VECTORISED = D - D % (2 * LANES);
    private static final int CHECK_EVERY = 128;

    @Override
    public double between(double[] first, int firstRow, double[] second, int secondRow, double bound) {
        int a = firstRow * D;
        int b = secondRow * D;
        double sum = 0;
        for (int start = 0; start < VECTORISED && sum <= bound; start += CHECK_EVERY) {
            DoubleVector even = DoubleVector.zero(SPECIES);
            DoubleVector odd = DoubleVector.zero(SPECIES);
            int end = Math.min(VECTORISED, start + CHECK_EVERY);
            for (int k = start; k < end; k += 2 * LANES) {
                DoubleVector x = DoubleVector.fromArray(SPECIES, first, a + k)
                        .sub(DoubleVector.fromArray(SPECIES, second, b + k));
                DoubleVector y = DoubleVector.fromArray(SPECIES, first, a + k + LANES)
                        .sub(DoubleVector.fromArray(SPECIES, second, b + k + LANES));
                even = even.add(x.mul(x));
                odd = odd.add(y.mul(y));
            }
            // reduceLanes may add in another order once compiled, and a distance must always come out the same.
            DoubleVector both = even.add(odd);
            sum += both.lane(0) + both.lane(1);
            if (LANES == 4) {
                sum += both.lane(2) + both.lane(3);
            }
        }
        for (int k = VECTORISED; k < D; k++) {
            double difference = first[a + k] - second[b + k];
            sum += difference * difference;
        }
        return sum;
    }

    @Override
    public float between(float[] first, float[] second) {
        FloatVector even = FloatVector.zero(Species.FLOATS);
        FloatVector odd = even;
        int lanes = 2 * LANES;
        int k = 0;
        for (; k + 2 * lanes <= D; k += 2 * lanes) {
            FloatVector x = FloatVector.fromArray(Species.FLOATS, first, k)
                    .sub(FloatVector.fromArray(Species.FLOATS, second, k));
            FloatVector y = FloatVector.fromArray(Species.FLOATS, first, k + lanes)
                    .sub(FloatVector.fromArray(Species.FLOATS, second, k + lanes));
            even = x.fma(x, even);
            odd = y.fma(y, odd);
        }
        FloatVector both = even.add(odd);
        float sum = (both.lane(0) + both.lane(1)) + (both.lane(2) + both.lane(3));
        if (lanes == 8) {
            sum += (both.lane(4) + both.lane(5)) + (both.lane(6) + both.lane(7));
        }
        for (; k < D; k++) {
            float difference = first[k] - second[k];
            sum += difference * difference;
        }
        return sum;
    }
}
