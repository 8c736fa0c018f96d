package dev.sluice.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.testing.Samples;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class MetricAndWeightTest {
    @ParameterizedTest
    @EnumSource(Options.Weights.class)
    void aWeightActsAsCopies(Options.Weights kind) {
        Random random = new Random(1);
        double[][] points = Samples.blobs(random, 200, 3);
        double[] weights = random.ints(200, 1, 4).asDoubleStream().toArray();
        double[][] copies = IntStream.range(0, 200)
                .boxed()
                .flatMap(row -> Collections.nCopies((int) weights[row], points[row]).stream())
                .toArray(double[][]::new);
        Options options = Options.defaults().withWeights(kind).withMinSize(4);
        for (Goal goal : List.of(Goal.lambdas(0.1), Goal.find())) {
            Clustering weighted =
                    Clusterer.of(points, weights, options).solve(goal).next();
            Clustering copied = Clusterer.of(copies, options).solve(goal).next();
            assertThat(weighted.objective()).isCloseTo(copied.objective(), withinPercentage(4e-4));
            assertThat(weighted.count()).isEqualTo(copied.count());
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-6, 1, 1e6})
    void theUnitOfTheWeightsDoesNotMatterToFind(double unit) {
        double[] weights = new Random(1).doubles(600, unit, 2 * unit).toArray();
        Clustering found = Clusterer.of(HalfMoons.points(600, 1), weights, Options.defaults())
                .solve(Goal.find())
                .next();
        assertThat(found.status()).isEqualTo(Status.OPTIMAL);
        assertThat(found.sizes()).containsExactly(300, 300);
    }

    @Test
    void cosineSeesOnlyDirections() {
        Options cosine = Options.defaults().withMetric(Options.Metric.COSINE);
        Clustering result = Clusterer.of(new float[][] {{1, 0}, {900, 9}, {0, 1}, {7, 800}}, cosine)
                .solve(Goal.clusters(2))
                .next();
        int[] labels = result.labels();
        assertThat(labels).containsExactly(labels[0], labels[0], 1 - labels[0], 1 - labels[0]);
        assertThat(result.predict(new double[][] {{1e-9, 0}, {3, 1e6}})).containsExactly(labels[0], labels[2]);
        assertThatThrownBy(() -> Clusterer.of(new double[][] {{1, 1}, {0, 0}}, cosine))
                .hasMessageContaining("point 1")
                .hasMessageContaining("no direction");
    }

    @Test
    void placesMeetAcrossTheDateLine() {
        Options geo = Options.defaults().withMetric(Options.Metric.GEO);
        Clustering result = Clusterer.of(
                        new double[][] {{10, 179.9}, {10, -179.9}, {10, 180}, {10, -180}, {10, 170}}, geo)
                .solve(Goal.clusters(2))
                .next();
        assertThat(result.labels()).containsExactly(0, 0, 0, 0, 1);
        assertThat(result.metrics().nodes()).isEqualTo(4);
        assertThat(Math.abs(result.centroids()[0][1])).isCloseTo(180, within(1.0));
        assertThatThrownBy(() -> Clusterer.of(new double[][] {{100, 0}}, geo)).hasMessageContaining("latitude");
    }

    @Test
    void manyPredictionsAreThoseOfTheNearestPoints() {
        double[][] points = HalfMoons.points(500, 1);
        Clustering result = Clusterer.of(points, Options.defaults()).solve(0.1);
        assertThat(result.predict(points)).isEqualTo(result.labels());
    }

    @Test
    void optionsAreValues() {
        assertThat(Options.defaults().withPhi(2))
                .isEqualTo(Options.defaults().withPhi(2))
                .hasSameHashCodeAs(Options.defaults().withPhi(2))
                .isNotEqualTo(Options.defaults().withPhi(3))
                .asString()
                .contains("phi=2.0");
    }
}
