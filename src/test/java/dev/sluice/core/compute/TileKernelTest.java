package dev.sluice.core.compute;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TileKernelTest {
    @Test
    void theVectorKernelIsTheScalarOne() {
        assertThat(TileKernel.FASTEST).isNotInstanceOf(ScalarTile.class);
        Random random = new Random(1);
        float[][] queries = new float[TileKernel.QUERIES][10];
        float[] panel = new float[10 * TileKernel.PANEL];
        Set<Boolean> answers = new HashSet<>();
        for (int trial = 0; trial < 100; trial++) {
            IntStream.range(0, 40).forEach(at -> queries[at % 4][at / 4] = random.nextInt(7) + (at < 36 ? -3 : 25));
            IntStream.range(0, panel.length).forEach(at -> panel[at] = random.nextInt(7) - 3);
            float[][] sums = new float[2][TileKernel.QUERIES * TileKernel.PANEL];
            int reaches = new ScalarTile().reaches(queries, panel, sums[0]);
            assertThat(TileKernel.FASTEST.reaches(queries, panel, sums[1])).isEqualTo(reaches);
            assertThat(sums[1]).isEqualTo(sums[0]);
            answers.add(reaches != 0);
        }
        assertThat(answers).hasSize(2);
    }
}
