package dev.sluice.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.sluice.bench.RandIndex;
import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.testing.Samples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class ChangeTest {
    private static final Options PAPER = Options.defaults().withPhi(0.5).withThreads(2);

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 31})
    void afterEverySmallChangeTheResultIsThatOfAColdSolve(int seed) {
        Random random = new Random(seed);
        double grain = seed % 4 == 3 ? 30 : 1e9;
        Iterator<double[]> fresh = Arrays.stream(
                        seed % 2 == 0 ? HalfMoons.points(3000, seed) : Samples.blobs(random, 3000, 2 + seed / 2))
                .map(point -> Arrays.stream(point)
                        .map(value -> Math.rint(value * grain) / grain)
                        .toArray())
                .iterator();
        Options options = PAPER.withConnect(seed % 3 > 0)
                .withWeights(seed < 6 ? Options.Weights.GAUSSIAN : Options.Weights.ADAPTIVE)
                .withNorm(seed == 5 ? Options.Norm.L1 : Options.Norm.L2);
        double lambda = new double[] {0.3, 2, 0.05}[seed % 3];
        List<double[]> points =
                new ArrayList<>(Stream.generate(fresh::next).limit(600).toList());
        List<Double> weights = new ArrayList<>(Collections.nCopies(points.size(), 1.0));
        Clusterer clusterer = Clusterer.of(points.toArray(double[][]::new), options);
        Clustering first = clusterer.solve(lambda);
        int[] firstLabels = first.labels();
        int unlike = 0;
        for (int step = 0; step < 40; step++) {
            Change change = new Change();
            for (int row : random.ints(random.nextInt(5), 0, points.size())
                    .distinct()
                    .boxed()
                    .sorted(Comparator.reverseOrder())
                    .toList()) {
                if (random.nextBoolean()) {
                    points.set(row, fresh.next());
                    change.move(row, points.get(row));
                } else {
                    points.remove(row);
                    weights.remove(row);
                    change.remove(row);
                }
            }
            for (int more = random.nextInt(8); more > 0; more--) {
                points.add(random.nextInt(8) == 0 ? points.get(random.nextInt(points.size())) : fresh.next());
                weights.add(seed % 5 == 4 ? 0.5 * (1 + random.nextInt(6)) : 1);
                change.add(points.get(points.size() - 1), weights.get(weights.size() - 1));
            }
            clusterer.update(change);
            Clustering warm = clusterer.solve(lambda);
            Clustering cold = Clusterer.of(
                            points.toArray(double[][]::new),
                            weights.stream().mapToDouble(weight -> weight).toArray(),
                            options)
                    .solve(lambda);
            assertThat(warm.status()).isEqualTo(Status.OPTIMAL);
            assertThat(warm.gap()).isLessThanOrEqualTo(1e-6);
            assertThat(warm.metrics().edges()).isEqualTo(cold.metrics().edges());
            assertThat(warm.objective()).isGreaterThanOrEqualTo(cold.dualObjective() * (1 - 1e-12));
            assertThat(warm.dualObjective()).isLessThanOrEqualTo(cold.objective() * (1 + 1e-12));
            unlike += RandIndex.adjusted(warm.labels(), cold.labels()) < 0.95 ? 1 : 0;
        }
        // One stray beside a single cluster takes the index from 1 to 0.
        assertThat(unlike).isLessThanOrEqualTo(2);
        assertThat(first.labels()).as("an earlier result").isEqualTo(firstLabels);
    }

    @Test
    void wideDataKeepsItsBridgesAsPointsAndTheirCopiesArrive() {
        double[][] points = Samples.blobs(new Random(1), 1060, 96);
        for (int row = 1003; row < points.length; row += 7) {
            points[row] = points[row - 1 - row % 2 * 500];
        }
        Options options = PAPER.withConnect(true);
        Clusterer clusterer = Clusterer.of(Arrays.copyOf(points, 1000), options);
        clusterer.solve(1);
        for (int size = 1006; size <= points.length; size += 6) {
            Change change = new Change();
            Arrays.stream(points, size - 6, size).forEach(change::add);
            clusterer.update(change);
            assertThat(clusterer.solve(1).status()).isEqualTo(Status.OPTIMAL);
        }
        Clusterer cold = Clusterer.of(points, options);
        assertThat(clusterer.solve(1).objective()).isCloseTo(cold.solve(1).objective(), withinPercentage(4e-4));
        assertThat(pairs(clusterer)).isEqualTo(pairs(cold));
    }

    private static Set<List<Integer>> pairs(Clusterer clusterer) {
        return clusterer.edges().stream()
                .map(edge -> List.of(Math.min(edge.from(), edge.to()), Math.max(edge.from(), edge.to())))
                .collect(Collectors.toSet());
    }

    @Test
    void aSmallChangeRecoversASmallPartOfTheGraph() {
        double[][] points = HalfMoons.points(20_040, 1);
        Clusterer clusterer = Clusterer.of(Arrays.copyOf(points, 20_000), PAPER);
        clusterer.solve(5);
        double[] passes = IntStream.range(20_000, points.length)
                .mapToDouble(row -> {
                    clusterer.update(new Change().add(points[row]));
                    return clusterer.solve(5).metrics().recoveryPasses();
                })
                .sorted()
                .toArray();
        assertThat(passes[passes.length / 2]).isLessThan(0.5);
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 150, 3000})
    void anInterruptedUpdateIsWhollyMadeOrNotAtAll(int added) throws InterruptedException {
        double[][] all = HalfMoons.points(4000 + added, 1);
        double[] objectives = Stream.of(4000, all.length)
                .mapToDouble(count ->
                        Clusterer.of(Arrays.copyOf(all, count), PAPER).solve(1).objective())
                .toArray();
        for (long delay = 0; delay < 4_000_000; delay = 2 * delay + 300_000) {
            Clusterer clusterer = Clusterer.of(Arrays.copyOf(all, 4000), PAPER);
            clusterer.solve(1);
            AtomicBoolean made = new AtomicBoolean();
            Thread thread = new Thread(() -> {
                try {
                    clusterer.update(
                            all,
                            IntStream.range(0, all.length)
                                    .map(row -> row < 4000 ? row : -1)
                                    .toArray());
                    made.set(true);
                } catch (CancellationException e) {
                    made.set(false);
                }
            });
            thread.start();
            LockSupport.parkNanos(delay);
            thread.interrupt();
            thread.join();
            assertThat(clusterer.solve(1).objective())
                    .isCloseTo(objectives[made.get() ? 1 : 0], withinPercentage(4e-4));
        }
    }

    @Test
    void aSenselessChangeChangesNothing() {
        Clusterer clusterer = Clusterer.of(new double[][] {{0}, {1}}, PAPER);
        for (Change change : List.of(
                new Change().remove(2),
                new Change().remove(0).remove(1),
                new Change().add(new double[] {1, 2}),
                new Change().add(new double[] {1}, 0))) {
            assertThatThrownBy(() -> clusterer.update(change)).isInstanceOf(IllegalArgumentException.class);
        }
        assertThat(clusterer.solve(0).labels()).hasSize(2);
    }
}
