package dev.sluice.neighbors.embedding;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.core.compute.Activity;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.compute.Vectors;
import java.util.Arrays;
import java.util.Collections;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RoughSearchTest {
    private static final int K = 8;

    /** Tight groups of eight, which lie in so many of 512 dimensions. */
    @ParameterizedTest
    @CsvSource({"10, 128", "512, 512"})
    void leadingComponentsServeOnlyWhereTheyHoldTheVariance(int spanned, int searched) {
        Random random = new Random(1);
        float[][] points = new float[4400][512];
        for (int row = 0; row < points.length; row++) {
            boolean first = row < points.length / K;
            for (int k = 0; k < spanned; k++) {
                points[row][k] = (float) random.nextGaussian() * (first ? 1 : 0.01f);
            }
            if (!first) {
                Vectors.add(1, points[row % (points.length / K)], points[row]);
            }
        }
        Collections.shuffle(Arrays.asList(points), random);
        Parallel parallel = new Parallel(2);
        Origin origin = Origin.of(points);
        RoughSearch search = RoughSearch.of(origin, points, parallel);
        assertThat(search.origin().dimension()).isEqualTo(searched);

        int[] asking = IntStream.range(0, 200).toArray();
        int[] proposed = search.propose(asking, K, new Activity(), parallel);
        int[] exact =
                FloatSearch.all(origin, Arrays.copyOf(points, asking.length), points, K, new Activity(), parallel);
        int each = proposed.length / asking.length;
        long found = IntStream.range(0, exact.length)
                .filter(at -> Arrays.stream(proposed, at / K * each, (at / K + 1) * each)
                        .anyMatch(point -> point == exact[at]))
                .count();
        assertThat(found).isGreaterThan(exact.length * 99 / 100);
    }
}
