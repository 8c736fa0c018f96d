package dev.sluice.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.sluice.bench.RandIndex;
import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.testing.Samples;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FindTest {
    private static final Options OPTIONS = Options.defaults();

    @Test
    void outliersNeitherUseUpTheCountNorJoinACluster() {
        double[][] points = Samples.join(group(1, 40, 0, 0), group(2, 30, 20, 0), group(3, 20, 0, 20), new double[][] {
            {300, 9}, {301, 9}, {-200, 400}
        });
        for (Goal goal : List.of(Goal.find(), Goal.find(3))) {
            Clustering found = find(points, goal);
            assertThat(found.sizes()).containsExactly(40, 30, 20);
            assertThat(found.labels()).endsWith(-1, -1, -1);
        }
    }

    @Test
    void failedReadingsStoredAsZeroAreNoCluster() {
        Clustering found =
                find(Samples.join(group(1, 50, 40, 70), group(2, 45, 60, 70), new double[5][2]), Goal.find());
        assertThat(found.sizes()).containsExactly(50, 45);
    }

    @Test
    void manySmallGroupsAreAllFound() {
        double[][] points = Samples.join(IntStream.range(0, 49)
                .mapToObj(i -> group(i, 15, 15 * (i % 7), 15 * Math.floorDiv(i, 7)))
                .toArray(double[][][]::new));
        assertThat(find(points, Goal.find()).sizes()).hasSize(49).containsOnly(15);
    }

    @Test
    void aSmallGroupStandsBesideALargeOne() {
        assertThat(find(Samples.join(group(1, 1500, 0, 0), group(2, 25, 12, 0)), Goal.find(2))
                        .sizes()[1])
                .isEqualTo(25);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3, 10})
    void aCloudIsOneCluster(int dimension) {
        Random random = new Random(dimension);
        double[][] points = Stream.generate(() -> DoubleStream.generate(random::nextGaussian)
                        .limit(dimension)
                        .toArray())
                .limit(800)
                .toArray(double[][]::new);
        assertThat(find(points, Goal.find()).count()).isOne();
    }

    @Test
    void fewDistinctValuesAreCutWhereTheyAreRarest() {
        double[][] points = Samples.join(group(1, 300, 0, 0), group(2, 300, 5, 5));
        Arrays.stream(points).forEach(point -> Arrays.setAll(point, k -> Math.rint(point[k])));
        assertThat(RandIndex.adjusted(
                        find(points, Goal.find(2)).labels(),
                        IntStream.range(0, 600).map(row -> row / 300).toArray()))
                .isGreaterThan(0.98);
    }

    @Test
    void tinyTablesGetAnAnswer() {
        assertThat(find(new double[][] {{1}}, Goal.find()).labels()).containsExactly(0);
        assertThat(find(new double[7][3], Goal.find()).sizes()).containsExactly(7);
        assertThat(find(new double[][] {{0}, {1}, {5}}, Goal.find(3)).count()).isEqualTo(3);
        assertThat(find(new double[][] {{0}, {0}, {5}}, Goal.find(3)).warnings())
                .singleElement()
                .asString()
                .contains("2 distinct");
        assertThat(find(Samples.join(group(1, 5, 0, 0), group(2, 4, 30, 30)), Goal.find())
                        .sizes())
                .containsExactly(5, 4);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0x1p-60, 1, 0x1p60})
    void neitherScaleNorRowOrderMatters(double scale) {
        double[][] points = HalfMoons.points(600, 3);
        double[][] other = IntStream.range(0, 600)
                .mapToObj(row -> new double[] {scale * points[599 - row][0], scale * points[599 - row][1]})
                .toArray(double[][]::new);
        int[] labels = find(other, Goal.find()).labels();
        assertThat(RandIndex.adjusted(
                        labels, IntStream.range(0, 600).map(row -> row % 2).toArray()))
                .isOne();
        assertThat(weights(Clusterer.of(other, OPTIONS.withWeights(Options.Weights.ADAPTIVE))))
                .containsExactly(weights(Clusterer.of(points, OPTIONS.withWeights(Options.Weights.ADAPTIVE))));
    }

    @Test
    void theAnswerIsTheOptimumOnItsGraphButForTheStrays() {
        double[][] distinct = Samples.join(group(1, 300, 0, 0), group(2, 200, 5, 0));
        double[][] points = Samples.join(distinct, Arrays.copyOf(distinct, 20));
        Clusterer clusterer = Clusterer.of(points, OPTIONS);
        Clustering found = clusterer.solve(Goal.find(2)).next();
        Clustering check = Clusterer.of(points, clusterer.edges(), OPTIONS).solve(found.lambda());
        assertThat(check.objective()).isCloseTo(found.objective(), withinPercentage(4e-4));
        int[] labels = found.labels();
        int[] checked = check.labels();
        Arrays.stream(found.attached()).forEach(row -> labels[row] = -1);
        int[] core = IntStream.range(0, points.length)
                .filter(row -> labels[row] >= 0)
                .toArray();
        assertThat(found.attached()).isNotEmpty();
        assertThat(RandIndex.adjusted(
                        Arrays.stream(core).map(row -> labels[row]).toArray(),
                        Arrays.stream(core).map(row -> checked[row]).toArray()))
                .isOne();
    }

    @Test
    void nestedGroupsOfferTheOtherLevelAsAnAlternative() {
        Clustering found = find(
                Samples.join(group(1, 80, 0, 0), group(2, 80, 7, 0), group(3, 80, 60, 0), group(4, 80, 67, 0)),
                Goal.find());
        assertThat(Stream.concat(
                        Stream.of(found.count()), found.alternatives().stream().map(Clustering.Alternative::clusters)))
                .contains(2, 4)
                .doesNotHaveDuplicates();
    }

    @Test
    void aSearchThatALimitEndedSaysSo() {
        Clustering found = Clusterer.of(HalfMoons.points(3000, 1), OPTIONS.withTimeLimit(Duration.ofNanos(1)))
                .solve(Goal.find())
                .next();
        assertThat(found.warnings()).singleElement().asString().contains("cut the search short");
    }

    @Test
    void adaptiveWeightsAfterChangesAreThoseOfANewGraphAndChangeOnlyNearby() {
        Options options = OPTIONS.withWeights(Options.Weights.ADAPTIVE).withPhi(0.5);
        Random random = new Random(1);
        double[][] points = HalfMoons.points(500, 1);
        Clusterer clusterer = Clusterer.of(points, options);
        for (int step = 0; step < 40; step++) {
            Set<Edge> before = Set.copyOf(clusterer.edges());
            // A row that is marked as kept has moved if its coordinates differ.
            points[random.nextInt(500)] =
                    step % 5 == 4 ? points[random.nextInt(500)] : HalfMoons.points(2, step + 9)[step % 2];
            clusterer.update(points, IntStream.range(0, 500).toArray());
            assertThat(weights(clusterer))
                    .containsExactly(weights(Clusterer.of(points, options)), org.assertj.core.data.Offset.offset(1e-9));
            double[] old = before.stream().mapToDouble(Edge::weight).sorted().toArray();
            assertThat(Arrays.stream(weights(clusterer))
                            .filter(weight -> Arrays.binarySearch(old, weight) < 0)
                            .count())
                    .isLessThan(old.length / 5);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 6})
    void theLambdaOfALargeSetIsWellPastItsLastLargeFusion(int seed) {
        double[][] points = HalfMoons.points(25_000, seed);
        Clustering found = find(points, Goal.find());

        int[] earlier = Clusterer.of(points, found.options())
                .solve(Goal.lambdas(found.lambda() / 1.15))
                .next()
                .sizes();
        assertThat(found.count()).isEqualTo(2);
        assertThat(earlier[0] + earlier[1]).isGreaterThan(24_900);
    }

    private static double[] weights(Clusterer clusterer) {
        return clusterer.edges().stream().mapToDouble(Edge::weight).sorted().toArray();
    }

    private static Clustering find(double[][] points, Goal goal) {
        Clustering found = Clusterer.of(points, OPTIONS).solve(goal).next();
        assertThat(found.status()).isEqualTo(Status.OPTIMAL);
        return found;
    }

    private static double[][] group(long seed, int count, double x, double y) {
        Random random = new Random(31 * seed + 7);
        return Stream.generate(() -> new double[] {x + random.nextGaussian(), y + random.nextGaussian()})
                .limit(count)
                .toArray(double[][]::new);
    }
}
