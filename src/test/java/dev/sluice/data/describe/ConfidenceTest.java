package dev.sluice.data.describe;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Matrix;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ConfidenceTest {
    @Test
    void itFallsFromOneAtTheMeanToZeroAtTheBorder() {
        double[][] means = {{0, 0}, {3, 0}, {0, 30}};

        assertThat(DoubleStream.of(0, 1, 1.5, 2).map(x -> Confidence.of(new double[] {x, 0}, 0, means)))
                .containsExactly(1.0, 1 - 1 / 16.0, 0.0, 0.0);
        assertThat(Confidence.of(new double[2], -1, means)).isZero();
        assertThat(Confidence.of(new double[2], 0, new double[][] {{5, 5}})).isOne();
    }

    @Test
    void ringsAboutOneCentreAreClear() {
        double[][] points = IntStream.range(0, 2000)
                .mapToObj(row -> new double[] {(1 + row % 2) * Math.cos(row), (1 + row % 2) * Math.sin(row)})
                .toArray(double[][]::new);
        int[] labels = IntStream.range(0, 2000).map(row -> row % 2).toArray();

        assertThat(Arrays.stream(Confidence.of(Matrix.of(points), labels, 2, Parallel.SERIAL)))
                .allMatch(value -> value > 0.9);
    }
}
