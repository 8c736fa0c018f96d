package dev.sluice.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.sluice.bench.RandIndex;
import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.testing.Oracle;
import dev.sluice.testing.Samples;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class AwkwardDataTest {
    private static final Options DEFAULTS = Options.defaults();
    private static final double[][] MOONS = HalfMoons.points(300, 3);

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void tooFewPointsShrinkTheNeighbours(int count) {
        Clusterer clusterer = Clusterer.of(Arrays.copyOf(MOONS, count), DEFAULTS);
        Clustering result = optimal(clusterer.solve(0.01));
        assertThat(result.labels()).hasSize(count);
        assertThat(result.metrics().edges()).isEqualTo(count * (count - 1) / 2);
        assertThat(result.options().neighbors()).isEqualTo(Math.max(1, count - 1));
        assertThat(optimal(clusterer.solve(Goal.clusters(1)).next()).count()).isOne();
        optimal(clusterer.solve(Goal.mostStable()).next());
    }

    @Test
    void twoPointsMeetAtHalfTheirDistanceOverTheWeight() {
        Clusterer clusterer = Clusterer.of(
                new double[][] {{0, 0}, {3, 4}}, DEFAULTS.withPhi(0.02).withTolerance(1e-12));
        double meeting = 5 / (2 * Math.exp(-0.5));
        Clustering halfway = clusterer.solve(meeting / 2);
        assertThat(halfway.centroids()[halfway.labels()[0]]).containsExactly(new double[] {0.75, 1}, within(1e-6));
        assertThat(clusterer.solve(0.999 * meeting).count()).isEqualTo(2);
        assertThat(clusterer.solve(1.001 * meeting).centroids()).isDeepEqualTo(new double[][] {{1.5, 2}});
    }

    @Test
    void identicalPointsAlwaysShareACluster() {
        double[][] copies = Collections.nCopies(50, new double[] {0.5, -0.0}).toArray(double[][]::new);
        copies[7] = new double[] {0.5, 0.0};
        assertThat(optimal(Clusterer.of(copies, DEFAULTS).solve(1)).sizes()).containsExactly(50);
        Clusterer.of(Samples.join(copies, MOONS, MOONS), DEFAULTS)
                .solve(Goal.automaticPath())
                .forEachRemaining(result -> {
                    int[] labels = optimal(result).labels();
                    assertThat(Arrays.copyOf(labels, 50)).containsOnly(labels[0]);
                    assertThat(Arrays.copyOfRange(labels, 50, 350)).isEqualTo(Arrays.copyOfRange(labels, 350, 650));
                });
    }

    @Test
    void aShuffledGridGivesTheSamePartition() {
        double[][] grid = IntStream.range(0, 225)
                .mapToObj(i -> new double[] {i % 15, Math.floorDiv(i, 15)})
                .toArray(double[][]::new);
        List<Integer> order =
                new ArrayList<>(IntStream.range(0, grid.length).boxed().toList());
        Collections.shuffle(order, new Random(1));
        int[] labels = optimal(Clusterer.of(grid, DEFAULTS).solve(2)).labels();
        int[] shuffled = Clusterer.of(order.stream().map(row -> grid[row]).toArray(double[][]::new), DEFAULTS)
                .solve(2)
                .labels();
        assertThat(shuffled)
                .isEqualTo(order.stream().mapToInt(row -> labels[row]).toArray());
    }

    @ParameterizedTest
    @CsvSource({"1e6,0", "1e-6,0", "1,1e9", "1e60,0", "1e-60,0"})
    void scaleAndOffsetChangeNothing(double scale, double offset) {
        double[][] moved = Arrays.stream(MOONS)
                .map(point -> Arrays.stream(point).map(x -> scale * x + offset).toArray())
                .toArray(double[][]::new);
        assertThat(optimal(Clusterer.of(moved, DEFAULTS).solve(0.8 * scale)).labels())
                .isEqualTo(Clusterer.of(MOONS, DEFAULTS).solve(0.8).labels());
        assertThat(optimal(Clusterer.of(moved, DEFAULTS).solve(Goal.clusters(2)).next())
                        .labels())
                .isEqualTo(Clusterer.of(MOONS, DEFAULTS)
                        .solve(Goal.clusters(2))
                        .next()
                        .labels());
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e3, 1e9})
    void aFarOutlierStopsNothing(double far) {
        double[][] points = Samples.join(MOONS, new double[][] {{far, far}});
        assertThat(optimal(Clusterer.of(points, DEFAULTS.withPhi(0.5)).solve(1)).sizes())
                .endsWith(1);
        for (int count : new int[] {3, 2, 1}) {
            assertThat(optimal(Clusterer.of(points, DEFAULTS)
                                    .solve(Goal.clusters(count))
                                    .next())
                            .count())
                    .isEqualTo(count);
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e4, 1e6, 1e12})
    void aPhiThatZeroesTheWeightsIsAnsweredWithAWarning(double phi) {
        Clustering result = optimal(Clusterer.of(MOONS, DEFAULTS.withPhi(phi)).solve(1));
        assertThat(result.count()).isGreaterThan(200);
        assertThat(result.warnings()).singleElement().asString().contains("phi = ", "the data's scale is about 1.");
        assertThat(Clusterer.of(MOONS, DEFAULTS.withPhi(0.5)).solve(1).warnings())
                .isEmpty();
    }

    @Test
    void extremeUnsortedAndRepeatedLambdasAreAnsweredInOrder() {
        double[][] points = Samples.join(Samples.blob(1, 40, 0, 0), Samples.blob(2, 30, 50, 0));
        Clusterer clusterer = Clusterer.of(points, DEFAULTS.withPhi(0.5));
        List<Clustering> results = clusterer.path(1e100, 0, 0.1, 1e9, 0.1, 1e-30);
        assertThat(results).extracting(Clustering::lambda).containsExactly(1e100, 0.0, 0.1, 1e9, 0.1, 1e-30);
        results.forEach(AwkwardDataTest::optimal);
        for (Clustering none : List.of(results.get(1), optimal(clusterer.solve(0)))) {
            assertThat(Arrays.stream(none.labels())
                            .mapToObj(label -> none.centroids()[label])
                            .toArray(double[][]::new))
                    .isDeepEqualTo(points);
        }
        double mean = Arrays.stream(points, 0, 40)
                .mapToDouble(point -> point[0])
                .average()
                .orElseThrow();
        for (Clustering all : List.of(
                results.get(0),
                optimal(Clusterer.of(points, DEFAULTS.withPhi(0.5)).solve(1e100)))) {
            assertThat(all.sizes()).containsExactly(40, 30);
            assertThat(all.centroids()[0][0]).isCloseTo(mean, within(1e-3));
        }
    }

    @Test
    void simultaneousFusionsMakeAValidTree() {
        double[][] square = {{0, 0}, {0, 1}, {1, 0}, {1, 1}};
        Hierarchy hierarchy = new Hierarchy(4);
        Clusterer.of(square, DEFAULTS).path(0.01, 5).forEach(hierarchy::add);
        assertThat(hierarchy.linkage()).isDeepEqualTo(new double[][] {{0, 1, 5, 2}, {4, 2, 5, 3}, {5, 3, 5, 4}});
        assertThat(hierarchy.splits()).isEmpty();
    }

    @Test
    void aClusterThatSplitsIsReported() {
        // Points 1 and 2 are drawn together by their far partners, and then pulled past each other.
        double[][] points = {{-100}, {1}, {-1}, {100}};
        List<Edge> edges = List.of(new Edge(0, 1, 1), new Edge(2, 3, 1), new Edge(1, 2, 0.2));
        List<Clustering> path =
                Clusterer.of(points, edges, DEFAULTS.withTolerance(1e-12)).path(0.5, 1, 3);
        assertThat(path).extracting(Clustering::count).containsExactly(4, 3, 4);
        Hierarchy hierarchy = new Hierarchy(4);
        path.forEach(hierarchy::add);
        assertThat(hierarchy.splits()).containsExactly(new Hierarchy.Split(3, 2, 2));
        assertThat(hierarchy.linkage()).isDeepEqualTo(new double[][] {{1, 2, 1, 2}, {0, 4, 6, 3}, {5, 3, 6, 4}});
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3, 784})
    void anyNumberOfColumnsWorksWithAConstantOneAmongThem(int columns) {
        Random random = new Random(columns);
        double[][] points = new double[80][];
        Arrays.setAll(
                points,
                row -> IntStream.range(0, columns)
                        .mapToDouble(k -> k == 1 ? 7 : row % 2 * 9 + random.nextGaussian())
                        .toArray());
        int[] halves = IntStream.range(0, 80).map(row -> row % 2).toArray();
        assertThat(RandIndex.adjusted(
                        halves,
                        optimal(Clusterer.of(points, DEFAULTS)
                                        .solve(Goal.clusters(2))
                                        .next())
                                .labels()))
                .isOne();
    }

    @ParameterizedTest
    @EnumSource(Options.Solver.class)
    void atALimitTheBestSolutionComesWithItsTrueGap(Options.Solver solver) {
        Options paper = DEFAULTS.withPhi(0.5).withSolver(solver);
        double optimum = Clusterer.of(MOONS, paper).solve(2).objective();
        for (Options.Sieve sieve : Options.Sieve.values()) {
            Map.of(
                            Status.ITERATION_LIMIT,
                            paper.withIterationLimit(3),
                            Status.TIME_LIMIT,
                            paper.withTimeLimit(Duration.ofNanos(1)))
                    .forEach((status, options) -> {
                        Clustering result =
                                Clusterer.of(MOONS, options.withSieve(sieve)).solve(2);
                        assertThat(result.status()).isEqualTo(status);
                        assertThat(result.objective())
                                .isCloseTo(
                                        Oracle.objective(MOONS, Oracle.edges(MOONS, 10, 0.5), result),
                                        withinPercentage(1e-9));
                        assertThat(optimum).isBetween(result.dualObjective(), result.objective());
                        assertThat(result.gap()).isBetween(1e-6, 1.0);
                    });
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3, 4, 5})
    @Tag("slow")
    void warmEqualsColdAloneOrInAPath(int seed) {
        Random random = new Random(seed);
        double[][] points = Samples.blobs(random, 100 + random.nextInt(500), 1 + random.nextInt(12));
        double[] lambdas = random.doubles(8, -6, 3).map(Math::exp).toArray();
        List<Clustering> path = Clusterer.of(points, DEFAULTS).path(lambdas);
        Clusterer warm = Clusterer.of(points, DEFAULTS);
        for (int i = 0; i < lambdas.length; i++) {
            double cold =
                    optimal(Clusterer.of(points, DEFAULTS).solve(lambdas[i])).objective();
            Clustering next = optimal(warm.solve(lambdas[i]));
            assertThat(next.metrics().warmStart()).isEqualTo(i > 0);
            assertThat(next.objective()).isCloseTo(cold, withinPercentage(2e-4));
            assertThat(optimal(path.get(i)).objective()).isCloseTo(cold, withinPercentage(2e-4));
        }
    }

    private static Clustering optimal(Clustering result) {
        assertThat(result.status())
                .as("lambda %s, gap %s", result.lambda(), result.gap())
                .isEqualTo(Status.OPTIMAL);
        assertThat(Arrays.stream(result.centroids()).flatMapToDouble(Arrays::stream))
                .allMatch(Double::isFinite);
        return result;
    }
}
