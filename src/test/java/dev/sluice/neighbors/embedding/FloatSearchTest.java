package dev.sluice.neighbors.embedding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.sluice.bench.Embeddings;
import dev.sluice.core.compute.Activity;
import dev.sluice.core.compute.Distance;
import dev.sluice.core.compute.Parallel;
import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FloatSearchTest {
    /** The sizes end within a panel, within a block of queries, and past a block of targets. */
    @ParameterizedTest
    @ValueSource(ints = {9, 128, 301, 4200})
    void pointsThatAreTheirOwnTargetsFindWhatAScanDoes(int count) {
        int k = 6;
        float[][] points = Embeddings.points(count, 20, 5, count);
        Distance distance = Distance.forDimension(20);

        int[] found = FloatSearch.all(Origin.of(points), points, points, k, new Activity(), new Parallel(2));

        for (int query = 0; query < count; query += 1 + count / 300) {
            float[] point = points[query];
            assertThat(Arrays.stream(found, query * k, query * k + k)
                            .mapToDouble(other -> distance.between(point, points[other]))
                            .toArray())
                    .containsExactly(
                            Arrays.stream(points)
                                    .mapToDouble(other -> distance.between(point, other))
                                    .sorted()
                                    .limit(k)
                                    .toArray(),
                            within(1e-5));
        }
    }
}
