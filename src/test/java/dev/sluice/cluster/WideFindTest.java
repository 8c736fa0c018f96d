package dev.sluice.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import dev.sluice.bench.Embeddings;
import dev.sluice.bench.RandIndex;
import dev.sluice.core.graph.Labelled;
import dev.sluice.core.graph.Matrix;
import dev.sluice.data.table.TableOptions;
import dev.sluice.data.table.TableReader;
import dev.sluice.testing.Samples;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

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

    @ParameterizedTest
    @ValueSource(ints = {20, 40, 90})
    void fewTextsHaveTheirTopicsAndOneTopicStaysOne(int count) {
        assertThat(RandIndex.adjusted(
                        find(Embeddings.points(count, 96, 4, 1)).labels(),
                        IntStream.range(0, count).map(row -> row % 4).toArray()))
                .isEqualTo(1);
        assertThat(find(Embeddings.points(count, 96, 1, 2)).count()).isOne();
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3, 12})
    void messagesThatComeInBulkAreEachAGroupAndAVariantJoinsItsOwn(int count) {
        float[][] messages = Embeddings.points(count, 64, count, 1);
        List<float[]> rows = new ArrayList<>();
        IntStream.range(0, count).forEach(at -> rows.addAll(Collections.nCopies(10 + 40 * at, messages[at])));
        rows.add(messages[0].clone());
        rows.get(rows.size() - 1)[0] += 0.05f;
        Clusterer clusterer = Clusterer.of(rows.toArray(float[][]::new), Options.defaults());
        Clustering found = clusterer.solve(Goal.find()).next();

        assertThat(found.sizes()).hasSize(count).endsWith(11);
        assertIsOptimum(clusterer, found);
    }

    @Test
    void aTextThatIsPostedManyTimesAmongVariedOnesIsNoSubject() {
        float[][] varied = Embeddings.points(401, 64, 4, 1);
        float[][] rows = IntStream.range(0, 2000)
                .mapToObj(row -> varied[Math.min(400, row)])
                .toArray(float[][]::new);

        assertThat(find(rows).sizes()).containsExactly(1700, 100, 100, 100);
    }

    @Test
    void textsOnNoSubjectAreStraysAndFormNoCluster() {
        float[][] points = Arrays.copyOf(Embeddings.points(600, 96, 6, 1), 700);
        System.arraycopy(Embeddings.points(100, 96, 100, 2), 0, points, 600, 100);
        Clusterer clusterer = Clusterer.of(points, Options.defaults());
        Clustering cold = clusterer.solve(Goal.find()).next();

        for (Clustering found : List.of(
                cold, clusterer.solve(Goal.find().keeping(cold.lambda())).next())) {
            int[] labels = found.labels();
            Arrays.stream(Labelled.strays(found)).forEach(row -> labels[row] = -1);
            assertThat(found.count()).isEqualTo(6);
            assertThat(Arrays.copyOfRange(labels, 600, 700)).containsOnly(-1);
            assertThat(Arrays.stream(labels, 0, 600).filter(label -> label < 0).count())
                    .isLessThan(30);
        }
    }

    /** In these real sets one λ does not suit all parts. */
    @ParameterizedTest
    @CsvSource({"inputs/embeddings/dominant-topic, 0.9", "wide/hwu, 0.52"})
    @Tag("slow")
    void partsThatNeedAnotherLambdaGetItInOneCertifiedProblem(String name, double least) throws IOException {
        Clusterer clusterer = Clusterer.of(
                TableReader.read(Samples.shared(name + ".npy"), TableOptions.DETECT)
                        .matrix()
                        .floats(),
                Options.defaults());
        Clustering found = clusterer.solve(Goal.find()).next();
        int[] classes = Arrays.stream(Samples.sharedNumbers(name + ".labels", 0))
                .mapToInt(row -> (int) row[0])
                .toArray();

        assertThat(RandIndex.adjusted(found.labels(), classes)).isGreaterThan(least);
        assertIsOptimum(clusterer, found);
    }

    @Test
    void manyTouchingGroupsInFewColumnsAreFoundAsCommunities() {
        Random random = new Random(1);
        double[][] centres = Stream.generate(() -> random.doubles(8, -3, 3).toArray())
                .limit(20)
                .toArray(double[][]::new);
        double[][] points = IntStream.range(0, 2000)
                .mapToObj(row -> Arrays.stream(centres[row % 20])
                        .map(value -> value + 0.8 * random.nextGaussian())
                        .toArray())
                .toArray(double[][]::new);
        Clusterer clusterer = Clusterer.of(points, Options.defaults());
        Clustering found = clusterer.solve(Goal.find()).next();

        assertThat(RandIndex.adjusted(
                        found.labels(),
                        IntStream.range(0, 2000).map(row -> row % 20).toArray()))
                .isGreaterThan(0.85);
        assertIsOptimum(clusterer, found);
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

    private static Clustering find(float[][] points) {
        return Clusterer.of(points, Options.defaults()).solve(Goal.find()).next();
    }

    private static void assertIsOptimum(Clusterer clusterer, Clustering found) {
        assertThat(found.status()).isEqualTo(Status.OPTIMAL);
        assertThat(Clusterer.of(clusterer.points(), clusterer.edges(), Options.defaults())
                        .solve(found.lambda())
                        .objective())
                .isCloseTo(found.objective(), withinPercentage(4e-4));
    }
}
