package dev.sluice.data.describe;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ThemesTest {
    /** Cluster c is of the family c mod 9, and the first family is the largest. */
    @ParameterizedTest
    @ValueSource(ints = {3, 64})
    void clustersThatLieTogetherAreOneTheme(int dimension) {
        Random random = new Random(dimension);
        double[][] families = Stream.generate(
                        () -> random.doubles(dimension, -1, 1).toArray())
                .limit(9)
                .toArray(double[][]::new);
        double[][] means = IntStream.range(0, 27)
                .mapToObj(cluster -> Arrays.stream(families[cluster % 9])
                        .map(value -> value + 0.01 * random.nextGaussian())
                        .toArray())
                .toArray(double[][]::new);

        assertThat(Themes.of(
                        means,
                        IntStream.range(0, 27).map(cluster -> 100 - cluster % 9).toArray()))
                .isEqualTo(IntStream.range(0, 27).map(cluster -> cluster % 9).toArray());
    }

    @Test
    void fewClustersNeedNoneAndEqualMeansDoNoHarm() {
        int[] sizes = IntStream.generate(() -> 5).limit(27).toArray();

        assertThat(Themes.of(new double[10][20], Arrays.copyOf(sizes, 10))).isEmpty();
        assertThat(Themes.of(new double[27][20], sizes)).hasSize(27).contains(0, 8);
    }
}
