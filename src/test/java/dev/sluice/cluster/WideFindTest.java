package dev.sluice.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import dev.sluice.bench.Embeddings;
import dev.sluice.bench.RandIndex;
import dev.sluice.core.graph.Matrix;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Row r of the embeddings is of the topic r mod their number. */
class WideFindTest {
    @Test
    void topicsAreFoundOnFewCoordinatesInAnyRowOrder() {
        float[][] points = Embeddings.points(1200, 96, 6, 1);
        Clusterer clusterer = Clusterer.of(points, Options.defaults());
        Clustering found = clusterer.solve(Goal.find()).next();
        float[][] backwards = IntStream.range(0, points.length)
                .mapToObj(row -> points[points.length - 1 - row])
                .toArray(float[][]::new);

        assertThat(RandIndex.adjusted(
                        found.labels(),
                        IntStream.range(0, points.length).map(row -> row % 6).toArray()))
                .isEqualTo(1);
        assertThat(found.centroids()[0]).hasSize(96);
        assertThat(clusterer.points()[0]).hasSizeLessThan(16);
        assertIsOptimum(clusterer, found);
        assertThat(Clusterer.of(backwards, Options.defaults())
                        .solve(Goal.find())
                        .next()
                        .objective())
                .isCloseTo(found.objective(), withinPercentage(1e-3));
    }

    @Test
    void oneTopicIsOneCluster() {
        assertThat(Clusterer.of(Embeddings.points(1000, 96, 1, 2), Options.defaults())
                        .solve(Goal.find())
                        .next()
                        .count())
                .isOne();
    }

    /** The stream is large enough to be updated in place. */
    @ParameterizedTest
    @CsvSource({"1,64", "2,64", "3,3"})
    void eachFollowedResultIsTheOptimumOfTheProblemThatItStates(int seed, int dimension) {
        Random random = new Random(seed);
        double[][] points =
                Matrix.of(Embeddings.points(2400, dimension, 4, seed)).doubles();
        Clusterer clusterer = Clusterer.of(Arrays.copyOf(points, 2200), Options.defaults());
        Clustering found = clusterer.solve(Goal.find()).next();

        for (int step = 0; step < 3; step++) {
            Change change =
                    new Change().remove(random.nextInt(1000)).move(1000 + random.nextInt(1000), points[2399 - step]);
            Arrays.stream(points, 2200 + 10 * step, 2210 + 10 * step).forEach(change::add);
            clusterer.update(change);
            found = clusterer.solve(Goal.find().keeping(found.lambda())).next();
            assertIsOptimum(clusterer, found);
        }
    }

    /** Two topics start as one group. The stream is too large for a review to be made at once. */
    @Test
    void aReviewBesideTheUpdatesSplitsOneGroup() {
        double[][] points = Matrix.of(Embeddings.points(2880, 64, 24, 1)).doubles();
        Clusterer clusterer = Clusterer.of(Arrays.copyOf(points, 2160), Options.defaults());
        clusterer.startFrom(IntStream.range(0, 2160).map(row -> row % 24 % 23).toArray());
        Goal goal = Goal.find().keeping(1);
        assertThat(clusterer.solve(goal).next().count()).isEqualTo(23);

        for (int from = 2160; from < points.length; from += 120) {
            Change change = new Change();
            Arrays.stream(points, from, from + 120).forEach(change::add);
            clusterer.update(change);
            assertThat(clusterer.solve(goal).next().status()).isEqualTo(Status.OPTIMAL);
        }

        Clustering split = await().atMost(Duration.ofMinutes(1))
                .pollInSameThread()
                .until(() -> clusterer.solve(goal).next(), found -> found.count() > 23);
        assertThat(RandIndex.adjusted(
                        split.labels(),
                        IntStream.range(0, points.length).map(row -> row % 24).toArray()))
                .isEqualTo(1);
    }

    private static void assertIsOptimum(Clusterer clusterer, Clustering found) {
        assertThat(found.status()).isEqualTo(Status.OPTIMAL);
        assertThat(Clusterer.of(clusterer.points(), clusterer.edges(), Options.defaults())
                        .solve(found.lambda())
                        .objective())
                .isCloseTo(found.objective(), withinPercentage(4e-4));
    }
}
