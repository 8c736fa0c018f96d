package dev.sluice.kafka.dataset;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Clustering;
import dev.sluice.cluster.Goal;
import dev.sluice.cluster.Options;
import dev.sluice.cluster.Status;
import dev.sluice.core.graph.Labelling;
import dev.sluice.testing.Samples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LivingStreamTest {
    private final Dataset dataset = new Dataset();
    private final WarmSolver solver = new WarmSolver();
    private Succession last = Succession.of(Membership.EMPTY, List.of(), Membership.EMPTY.labels(), 0);

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3, 4, 5})
    @Tag("slow")
    void afterEveryRandomChangeTheResultEqualsAColdOne(int seed) {
        Random random = new Random(seed);
        Iterator<double[]> points =
                Arrays.asList(Samples.blobs(random, 3000, 1 + seed)).iterator();
        Options options = Options.defaults().withPhi(0.5).withConnect(seed % 2 == 0);
        Window window = new Window(seed % 3 == 0 ? 0 : 250, seed % 3 == 1 ? 0 : 25);
        List<Membership.Changes> updates = new ArrayList<>();
        Set<Long> retired = new HashSet<>();
        double lambda = 0.5;
        for (long time = 0; time < 45; time++) {
            Map<String, Batch.Item> items = new LinkedHashMap<>();
            for (int i = time == 0 ? 300 : 1 + random.nextInt(25); i > 0; i--) {
                String id = "p" + random.nextInt(600);
                items.put(id, new Batch.Item(id, points.next(), time - random.nextInt(3)));
            }
            List<String> deleted = random.ints(random.nextInt(12), 0, 600)
                    .mapToObj(i -> "p" + i)
                    .filter(id -> !items.containsKey(id))
                    .toList();
            dataset.apply(new Batch(List.copyOf(items.values()), deleted), window, time, 1);
            lambda = random.nextInt(3) == 0 ? Math.exp(random.nextDouble(-4, 2)) : lambda;

            Clustering result = solve(options, lambda);
            assertThat(result.status()).isEqualTo(Status.OPTIMAL);
            assertThat(result.objective())
                    .isCloseTo(
                            Clusterer.of(dataset.snapshot().points().doubles(), options)
                                    .solve(lambda)
                                    .objective(),
                            withinPercentage(2e-4));
            updates.add(last.changes());
            assertThat(asMap(Membership.replay(updates))).isEqualTo(asMap(last.membership()));
            last.events().stream()
                    .filter(event -> event.kind() == Succession.Kind.MERGED || event.kind() == Succession.Kind.GONE)
                    .forEach(event -> retired.add(event.cluster()));
            assertThat(Arrays.stream(last.membership().clusterIds())).noneMatch(retired::contains);
        }
    }

    @ParameterizedTest
    @CsvSource({"0, 1, 0.5", "1, 4, 0.05", "2, 40, 0.5", "3, 1, 0.02"})
    @Tag("slow")
    void whatFollowsFromTheChangedPointsIsWhatFollowsFromAll(int seed, int minSize, double lambda) {
        Random random = new Random(seed);
        double[][] points = HalfMoons.points(4000, seed);
        Options options = Options.defaults().withPhi(0.5).withMinSize(minSize);
        dataset.apply(batch("p", Arrays.copyOf(points, 2000), 0), Window.NONE, 0, 1);
        Membership[] tracks = {Membership.EMPTY, Membership.EMPTY};
        long nextId = 0;
        int local = 0;
        for (int step = 0; step < 60; step++) {
            List<Batch.Item> items = random.ints(8, 0, 2600)
                    .distinct()
                    .mapToObj(id -> new Batch.Item("p" + id, points[random.nextInt(4000)], 1 + id % (1 + seed), 0))
                    .toList();
            dataset.apply(new Batch(items, List.of()), new Window(2000, 0), 0, 1);
            int track = random.nextInt(2);
            List<String> ids = dataset.snapshot().ids();
            Clustering result = solver.start(dataset.snapshot(), options, Goal.lambdas(lambda), tracks[track])
                    .next();
            int[] labels = result.labels();
            Labelling flat = Labelling.of(labels.length, row -> labels[row], result.count());
            Succession whole = Succession.of(tracks[track], ids, flat, nextId);
            Succession part = Succession.of(tracks[track], ids, Labelling.of(result), nextId);
            assertThat(result.sizes()).isEqualTo(flat.counts());
            assertThat(part.events()).isEqualTo(whole.events());
            assertThat(part.membership().clusterIds())
                    .isEqualTo(whole.membership().clusterIds());
            assertThat(asMap(part.changes())).isEqualTo(asMap(whole.changes()));
            assertThat(part.changes().removedIds()).isEqualTo(whole.changes().removedIds());
            local += Labelling.of(result).since(tracks[track].labels()).after().rows().length < 1000 ? 1 : 0;
            tracks[track] = part.membership();
            nextId = part.nextClusterId();
        }
        assertThat(local).isGreaterThan(40);
    }

    @Test
    void windowsKeepTheNewestByCountAndByAge() {
        dataset.apply(batch("a", Samples.blob(1, 5, 0, 0), 100), Window.NONE, 100, 1);
        dataset.apply(batch("a", Samples.blob(1, 1, 0, 0), 200), new Window(3, 0), 200, 1);
        assertThat(dataset.snapshot().ids()).containsExactly("a3", "a4", "a0");
        dataset.apply(batch("late", Samples.blob(1, 1, 0, 0), 120), new Window(0, 50), 200, 1);
        assertThat(dataset.snapshot().ids()).containsExactly("a0");
    }

    @Test
    void aThirdBlobIsOneBirthAndTheOthersKeepTheirIds() {
        add("a", Samples.blob(1, 100, 0, 0));
        add("b", Samples.blob(2, 80, 5, 0));
        Map<String, Long> before = asMap(last.membership());
        add("c", Samples.blob(3, 200, 0, 6));
        assertThat(last.events()).containsExactly(new Succession.Event(Succession.Kind.BORN, 2, -1));
        assertThat(asMap(last.membership())).containsAllEntriesOf(before);
        assertThat(last.changes().ids()).hasSize(200).allMatch(id -> id.startsWith("c"));
    }

    @Test
    void blobsThatDriftTogetherAreOneMergeAndDriftingApartOneSplit() {
        add("a", Samples.blob(1, 100, 0, 0));
        add("b", Samples.blob(2, 80, 5, 0));
        List<Succession.Event> events = new ArrayList<>();
        for (double x : new double[] {4, 3, 2.5, 0.8, 0.2, 5}) {
            add("b", Samples.blob(2, 80, x, 0));
            events.addAll(last.events());
        }
        dataset.apply(
                new Batch(
                        List.of(), IntStream.range(0, 80).mapToObj(i -> "b" + i).toList()),
                Window.NONE,
                0,
                1);
        solve(Options.defaults().withPhi(0.5), 5);
        events.addAll(last.events());
        assertThat(events)
                .containsExactly(
                        new Succession.Event(Succession.Kind.MERGED, 1, 0),
                        new Succession.Event(Succession.Kind.SPLIT, 2, 0),
                        new Succession.Event(Succession.Kind.GONE, 2, -1));
    }

    private void add(String prefix, double[][] points) {
        dataset.apply(batch(prefix, points, 0), Window.NONE, 0, 1);
        solve(Options.defaults().withPhi(0.5), 5);
    }

    private Clustering solve(Options options, double lambda) {
        Clustering result = solver.start(dataset.snapshot(), options, Goal.lambdas(lambda), last.membership())
                .next();
        last = Succession.of(last.membership(), dataset.snapshot().ids(), Labelling.of(result), last.nextClusterId());
        return result;
    }

    private static Batch batch(String prefix, double[][] points, long time) {
        return new Batch(
                IntStream.range(0, points.length)
                        .mapToObj(i -> new Batch.Item(prefix + i, points[i], time))
                        .toList(),
                List.of());
    }

    private static Map<String, Long> asMap(Membership membership) {
        return asMap(membership.all());
    }

    private static Map<String, Long> asMap(Membership.Changes changes) {
        return IntStream.range(0, changes.ids().size())
                .boxed()
                .collect(Collectors.toMap(changes.ids()::get, at -> changes.clusters()[at]));
    }
}
