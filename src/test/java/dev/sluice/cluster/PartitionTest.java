package dev.sluice.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.sluice.bench.RandIndex;
import dev.sluice.testing.Samples;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PartitionTest {
    /** Where most points are alone, one pair more or less moves the index, so those levels are left out. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 5, 10})
    @Tag("slow")
    void theDefaultPartitionIsThatOfAFarSmallerGap(int dimension) {
        double[][] points = Samples.blobs(new Random(dimension), 800, dimension);
        Clusterer exact = Clusterer.of(points, Options.defaults().withTolerance(1e-10));
        List<Clustering> path = new ArrayList<>();
        Clusterer.of(points, Options.defaults()).solve(Goal.automaticPath()).forEachRemaining(path::add);
        assertThat(path)
                .filteredOn(result -> result.count() < points.length / 4)
                .isNotEmpty()
                .allSatisfy(result -> assertThat(RandIndex.adjusted(
                                result.labels(), exact.solve(result.lambda()).labels()))
                        .isGreaterThanOrEqualTo(0.99));
    }

    @Test
    void aTimeLimitThatTheGraphRunsPastGivesOneClusterWithItsTrueGap() {
        Random random = new Random(0);
        double[][] points = Stream.generate(() -> random.doubles(100).toArray())
                .limit(150_000)
                .toArray(double[][]::new);
        List<Clustering> results = Clusterer.of(points, Options.defaults().withTimeLimit(Duration.ofMillis(1)))
                .path(2, 1);
        assertThat(results).extracting(Clustering::lambda).containsExactly(2.0, 1.0);
        assertThat(results).allSatisfy(result -> {
            assertThat(result.status()).isEqualTo(Status.TIME_LIMIT);
            assertThat(result.sizes()).containsExactly(points.length);
            assertThat(result.gap()).isOne();
            assertThat(result.objective()).isCloseTo(points.length * 100 / 24.0, withinPercentage(1));
        });
    }
}
