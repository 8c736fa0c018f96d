package dev.sluice.core.compute;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MeanKernelTest {
    @Test
    void bothKernelsWriteTheWeightedMeanIntoTheirRow() {
        int d = 2 * MeanKernel.STEP;
        float[] values = new float[3 * d];
        IntStream.range(0, values.length).forEach(at -> values[at] = at);
        float[] expected = new float[2 * d];
        IntStream.range(0, d).forEach(k -> expected[d + k] = 0.75f * 2 * d + k);
        for (FixedWidth<MeanKernel> kernel : List.of(MeanKernel.SCALAR, MeanKernel.VECTOR)) {
            float[] means = new float[2 * d];
            kernel.forDimension(d)
                    .write(values, new int[] {0, 1, 3}, new int[] {1, 2, 0}, new float[] {1, 0.75f, 0.25f}, means, 1);
            assertThat(means).containsExactly(expected);
        }
    }
}
