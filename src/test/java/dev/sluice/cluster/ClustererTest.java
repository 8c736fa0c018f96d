package dev.sluice.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.sluice.testing.Samples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ClustererTest {
    private static final double[][] BLOBS =
            Samples.join(Samples.blob(1, 100, 0, 0), Samples.blob(2, 80, 4, 0), Samples.blob(3, 60, 0, 5));

    @Test
    void aChainDenoisesAStepAsTheFusedLassoDoes() {
        double[][] signal = {{0.1}, {-0.1}, {0}, {5.1}, {4.9}};
        List<Edge> chain =
                IntStream.range(0, 4).mapToObj(i -> new Edge(i, i + 1, 1)).toList();
        Clustering result = Clusterer.of(signal, chain, Options.defaults().withTolerance(1e-12))
                .solve(0.6);
        // Each level is its mean, moved toward the other by λ over its length.
        assertThat(result.labels()).containsExactly(0, 0, 0, 1, 1);
        assertThat(result.centroids()[0][0]).isCloseTo(0.2, within(1e-6));
        assertThat(result.centroids()[1][0]).isCloseTo(4.7, within(1e-6));
    }

    @Test
    void theAutomaticPathRunsFromUnfusedToFusedAndItsStablePartIsTheBlobs() {
        List<Clustering> path = new ArrayList<>();
        Clusterer.of(BLOBS, Options.defaults()).solve(Goal.automaticPath()).forEachRemaining(path::add);
        assertThat(path.get(0).count()).isGreaterThan(220);
        assertThat(path.get(path.size() - 1).count()).isOne();
        assertThat(path).extracting(Clustering::lambda).isSorted();
        assertThat(Clusterer.of(BLOBS, Options.defaults())
                        .solve(Goal.mostStable())
                        .next()
                        .sizes())
                .containsExactly(100, 80, 60);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 7, 30, 204, 240})
    void findsATargetCount(int count) {
        Clustering result = Clusterer.of(BLOBS, Options.defaults())
                .solve(Goal.clusters(count))
                .next();
        assertThat(result.count()).isEqualTo(count);
        assertThat(result.warnings()).isEmpty();
    }

    @Test
    void anUnreachableCountGivesTheNearestAndSaysSo() {
        Clusterer apart = Clusterer.of(BLOBS, Options.defaults().withPhi(0.5));
        assertThat(apart.solve(Goal.clusters(1)).next().warnings())
                .containsExactly("no lambda gives exactly 1 clusters; the nearest count is 3");
        assertThat(apart.solve(Goal.clusters(999)).next().count()).isEqualTo(240);
    }

    @Test
    void smallClustersAreNoiseAndDoNotCount() {
        double[][] points = Samples.join(BLOBS, new double[][] {{40, 40}, {-50, 10}});
        Clustering result = Clusterer.of(points, Options.defaults().withMinSize(20))
                .solve(Goal.clusters(3))
                .next();
        assertThat(result.sizes()).containsExactly(100, 80, 60);
        assertThat(result.labels()).endsWith(Clustering.NOISE, Clustering.NOISE);
        assertThat(result.centroids()).hasNumberOfRows(3);
    }

    @Test
    void aTrainingPointIsPredictedAsItsOwnLabel() {
        Clusterer clusterer = Clusterer.of(BLOBS, Options.defaults());
        Clustering fine = clusterer.solve(0.05);
        assertThat(Arrays.stream(BLOBS).mapToInt(fine::predict).toArray()).isEqualTo(fine.labels());
        assertThat(clusterer.solve(Goal.clusters(3)).next().predict(new double[] {0.5, 7}))
                .isEqualTo(2);
    }

    @Test
    void theReportedOptionsGiveTheSameResultAgain() {
        Clustering first = Clusterer.of(BLOBS, Options.defaults()).solve(1);
        assertThat(Clusterer.of(BLOBS, first.options()).solve(1).objective()).isEqualTo(first.objective());
    }

    @Test
    void anInterruptCancelsTheSolveAndLeavesTheClustererUsable() {
        Clusterer clusterer = Clusterer.of(BLOBS, Options.defaults());
        clusterer.solve(0.5);
        Thread.currentThread().interrupt();
        assertThatThrownBy(() -> clusterer.solve(0.7)).isInstanceOf(CancellationException.class);
        assertThat(Thread.interrupted()).isTrue();
        assertThat(clusterer.solve(1).objective())
                .isCloseTo(Clusterer.of(BLOBS, Options.defaults()).solve(1).objective(), withinPercentage(2e-4));
    }

    @Test
    void badInputIsNamed() {
        Options options = Options.defaults();
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Clusterer.of(new double[][] {{1}, {Double.NaN}}, options))
                .withMessageContaining("point 1");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Clusterer.of(new double[][] {{1}, {1, 2}}, options))
                .withMessageContaining("point 1 has 2");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Clusterer.of(BLOBS, List.of(new Edge(0, 240, 1)), options))
                .withMessageContaining("240");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Goal.lambdas(Double.NaN))
                .withMessageContaining("lambda");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Clusterer.of(BLOBS, options).update(new double[2][2], new int[] {3, 3}))
                .withMessageContaining("repeat");
    }

    @Test
    void pointsTooCloseToSquareAreRefused() {
        assertThatThrownBy(() -> Clusterer.of(new double[][] {{0}, {1e-170}, {3e-170}}, Options.defaults()))
                .hasMessageContaining("scale them up");
    }

    @Test
    void aDualTooLongForAnArrayIsRefusedBeforeSolving() {
        List<Edge> edges = IntStream.range(0, 800)
                .boxed()
                .flatMap(from -> IntStream.range(0, from).mapToObj(to -> new Edge(from, to, 1)))
                .toList();
        assertThatThrownBy(() -> Clusterer.of(new double[800][7000], edges, Options.defaults()))
                .hasMessageContaining("319,600 edges of 7,000 coordinates");
    }

    @Test
    void theWidthOfAClusterDoesNotSetTheNumberOfPasses() {
        double[][] line =
                new Random(1).doubles(20_000).mapToObj(x -> new double[] {x}).toArray(double[][]::new);
        Clusterer clusterer = Clusterer.of(line, Options.defaults());
        clusterer.startFrom(new int[line.length]);
        Clustering fused = clusterer.solve(1e5);
        assertThat(fused.status()).isEqualTo(Status.OPTIMAL);
        assertThat(fused.count()).isOne();
        // Sweeps alone need a pass for each of some thousands of hops.
        assertThat(fused.metrics().recoveryPasses()).isLessThan(300);
    }
}
