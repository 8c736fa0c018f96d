package dev.sluice.kafka.dataset;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.bench.Embeddings;
import dev.sluice.cluster.Options;
import dev.sluice.core.graph.Labelling;
import dev.sluice.core.graph.Matrix;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class LastResultTest {
    private static final int CLUSTERS = 7;

    /** Points are on a small grid, so there are copies and ties. */
    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3})
    void keptUpOrMadeAnewItAnswersAsAScanOfTheSolvedPointsThatAreLeft(int seed) {
        Random random = new Random(seed);
        Dataset dataset = new Dataset();
        Window window = new Window(seed % 2 * 300, 0);
        Set<Dataset.Entry> solved = Set.of();
        long solvedVersion = 0;
        Membership membership = Membership.EMPTY;
        LastResult kept = LastResult.of(dataset.snapshot(), membership, 0, Options.Metric.EUCLIDEAN);
        for (long version = 1; version <= 80; version++) {
            dataset.apply(batch(random, version % 40 == 1 ? 500 : 10), window, 0, version);
            Snapshot now = dataset.snapshot();
            if (random.nextInt(3) == 0) {
                solved = new HashSet<>(now.entries);
                solvedVersion = version;
                membership = membership(now, version);
                kept = kept.next(now, membership);
            }
            kept = kept.at(now).orElseThrow();
            LastResult anew = LastResult.of(now, membership, solvedVersion, Options.Metric.EUCLIDEAN);
            List<double[]> left = now.entries.stream()
                    .filter(solved::contains)
                    .map(entry -> entry.item().point())
                    .toList();
            assertThat(List.of(kept.isEmpty(), anew.isEmpty())).containsOnly(left.isEmpty());
            for (int query = version % 10 == 0 ? 100 : 10; query > 0 && !left.isEmpty(); query--) {
                double[] point = {random.nextInt(44) / 2.0, random.nextInt(44) / 2.0};
                double[] nearest = left.stream()
                        .min(Comparator.<double[]>comparingDouble(other -> distance(point, other))
                                .thenComparing(Arrays::compare))
                        .orElseThrow();
                int label = label(nearest, solvedVersion);
                assertThat(List.of(kept.nearest(point), anew.nearest(point)))
                        .containsOnly(new LastResult.Nearest(label < 0 ? -1 : 100 + label, distance(point, nearest)));
            }
        }
    }

    @Test
    void itKnowsNothingOfAnotherDataset() {
        Snapshot one = filled();
        Snapshot other = filled();
        LastResult result = LastResult.of(one, membership(one, 1), 1, Options.Metric.EUCLIDEAN);
        assertThat(result.at(other)).isEqualTo(Optional.empty());
        assertThat(result.next(other, membership(other, 1)).at(one)).isEqualTo(Optional.empty());
        assertThat(result.next(other, membership(other, 1)).at(other)).isEqualTo(Optional.empty());
    }

    @ParameterizedTest
    @EnumSource(names = {"EUCLIDEAN", "COSINE"})
    void anEmbeddingThatIsFarFromEverySubjectGetsNoCluster(Options.Metric metric) {
        float[][] points = Embeddings.points(620, 96, 6, 1);
        Dataset dataset = new Dataset();
        dataset.apply(
                new Batch(
                        IntStream.range(0, 600)
                                .mapToObj(row -> new Batch.Item("p" + row, points[row], 1, 0))
                                .toList(),
                        List.of()),
                Window.NONE,
                0,
                1);
        Snapshot now = dataset.snapshot();
        LastResult result = LastResult.of(
                now,
                new Membership(now.ids(), Labelling.of(600, row -> row % 6, 6), new long[] {0, 1, 2, 3, 4, 5}),
                1,
                metric);

        assertThat(IntStream.range(600, 620))
                .allMatch(row -> result.nearest(Matrix.widened(points[row])).cluster() == row % 6);
        assertThat(Embeddings.points(20, 96, 20, 2))
                .matches(others -> Arrays.stream(others)
                        .allMatch(other -> result.nearest(Matrix.widened(other)).cluster() == -1));
    }

    private static Snapshot filled() {
        Dataset dataset = new Dataset();
        dataset.apply(batch(new Random(0), 20), Window.NONE, 0, 1);
        return dataset.snapshot();
    }

    private static Batch batch(Random random, int size) {
        return new Batch(
                random.ints(size, 0, 600)
                        .distinct()
                        .mapToObj(id ->
                                new Batch.Item("p" + id, new double[] {random.nextInt(20), random.nextInt(20)}, 0))
                        .toList(),
                random.ints(3, 0, 600).mapToObj(id -> "p" + id).toList());
    }

    private static Membership membership(Snapshot snapshot, long version) {
        double[][] points = snapshot.points().doubles();
        return new Membership(
                snapshot.ids(),
                Labelling.of(points.length, row -> label(points[row], version), CLUSTERS),
                LongStream.range(100, 100 + CLUSTERS).toArray());
    }

    private static int label(double[] point, long version) {
        return (int) ((3 * point[0] + point[1] + (double) version) % (CLUSTERS + 1)) - 1;
    }

    private static double distance(double[] one, double[] other) {
        return Math.sqrt(Math.pow(one[0] - other[0], 2) + Math.pow(one[1] - other[1], 2));
    }
}
