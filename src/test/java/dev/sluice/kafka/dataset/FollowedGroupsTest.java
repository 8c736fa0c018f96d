package dev.sluice.kafka.dataset;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.bench.Embeddings;
import dev.sluice.cluster.Clustering;
import dev.sluice.cluster.Goal;
import dev.sluice.cluster.Options;
import dev.sluice.cluster.Status;
import dev.sluice.core.graph.Labelling;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Point i has the id i, and is of the topic i mod the number of topics. */
class FollowedGroupsTest {
    private final Dataset dataset = new Dataset();
    private final List<Succession.Event> events = new ArrayList<>();
    private WarmSolver solver = new WarmSolver();
    private Succession last = Succession.of(Membership.EMPTY, List.of(), Membership.EMPTY.labels(), 0);
    private Map<Long, Integer> names = Map.of();
    private Window window = Window.NONE;
    private Goal goal = Goal.find();
    private boolean goalIsNew;
    private long version;
    private double lambda;

    @Test
    void steadyTrafficTellsNothingAndANewSubjectIsBornOnceWhileItTricklesIn() {
        float[][] points = Embeddings.points(2600, 64, 13, 1);
        int[] usual =
                IntStream.range(0, points.length).filter(row -> row % 13 > 0).toArray();
        window = new Window(600, 0);
        add(points, Arrays.stream(usual, 0, 600));
        events.clear();
        IntStream.range(20, 50).forEach(batch -> add(points, Arrays.stream(usual, 30 * batch, 30 * batch + 30)));
        assertThat(events).isEmpty();

        IntStream.range(50, 70)
                .forEach(batch -> add(
                        points,
                        IntStream.concat(Arrays.stream(usual, 30 * batch, 30 * batch + 29), IntStream.of(13 * batch))));
        assertThat(events).containsExactly(new Succession.Event(Succession.Kind.BORN, 12, -1));
    }

    /** The last 60 of 700 points are of the new group and of the one that it leaves, which has so many old points too. */
    @ParameterizedTest
    @CsvSource({"60, BORN", "0, SPLIT"})
    void whatLeavesASubjectThatSpikesIsNewsUnlessThatIsNewItself(int old, Succession.Kind kind) {
        add(subjects(700, 2), IntStream.range(0, 700));
        Snapshot snapshot = dataset.snapshot();
        IntUnaryOperator joined = row -> row < old || row >= 640 ? 1 : 0;
        Succession before = Succession.of(Membership.EMPTY, snapshot.ids(), Labelling.of(700, joined, 2), 0);
        Labelling parted = Labelling.of(700, row -> row >= 640 && row % 3 == 0 ? 2 : joined.applyAsInt(row), 3);
        assertThat(new Lifetimes(snapshot, before.membership(), version, false)
                        .retold(Succession.of(before.membership(), snapshot.ids(), parted, before.nextClusterId()))
                        .events())
                .extracting(Succession.Event::kind)
                .containsExactly(kind);
    }

    @Test
    void aStreamThatGrowsFromOneClusterRefinesBySplits() {
        float[][] points = Embeddings.points(600, 64, 6, 2);
        add(points, IntStream.range(0, 12));
        events.clear();
        IntStream.range(1, 50).forEach(batch -> add(points, IntStream.range(12 * batch, 12 * batch + 12)));

        assertThat(last.membership().labels().counts()).hasSize(6).containsOnly(100);
        assertThat(events).hasSizeLessThan(8).noneMatch(event -> event.kind() == Succession.Kind.BORN);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 64})
    void fewerClustersThanSubjectsLeaveNoSubjectOut(int dimension) {
        float[][] points = subjects(660, dimension);
        goal = Goal.find(2);
        add(points, IntStream.range(0, 600));
        assertThat(last.membership().labels().counts()).hasSize(2).containsAnyOf(150, 300);
        add(points, IntStream.range(600, 660));

        assertThat(last.membership().labels().labels()).containsOnly(0, 1);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 64})
    void aSmallerCountJoinsNoClustersOfDifferentNamesAlsoAfterARestart(int dimension) {
        float[][] points = subjects(900, dimension);
        add(points, IntStream.range(0, 600));
        names = Map.of(clusterOf(0), 0, clusterOf(1), 1, clusterOf(2), 2);
        goal = Goal.find(1);
        for (int from = 600; from < 900; from += 50) {
            goalIsNew = from == 600;
            solver = from % 200 == 0 ? new WarmSolver() : solver;
            add(points, IntStream.range(from, from + 50));

            assertThat(List.of(clusterOf(0), clusterOf(1), clusterOf(2)))
                    .containsExactlyInAnyOrderElementsOf(names.keySet());
            assertThat(last.membership().clusterIds()).hasSize(3);
        }
    }

    /** One topic starts as two groups. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void groupsThatTurnOutToBeOneMergeUnlessTheirNamesDiffer(boolean named) {
        float[][] points = subjects(1600, 64);
        add(points, IntStream.range(0, 400));
        Labelling halved = Labelling.of(400, row -> row % 8 == 4 ? 4 : row % 4, 5);
        last = Succession.of(Membership.EMPTY, dataset.snapshot().ids(), halved, 0);
        names = named ? Map.of(0L, 0, 4L, 1) : Map.of(0L, 0);
        solver = new WarmSolver();
        IntStream.range(10, 40).forEach(batch -> add(points, IntStream.range(40 * batch, 40 * batch + 40)));

        assertThat(last.membership().clusterIds()).hasSize(named ? 5 : 4);
    }

    /** Four of them, far apart. */
    private static float[][] subjects(int count, int dimension) {
        Random random = new Random(1);
        return dimension > 2
                ? Embeddings.points(count, dimension, 4, 1)
                : IntStream.range(0, count)
                        .mapToObj(row -> new float[] {
                            (float) (30 * (row % 4) + random.nextGaussian()), (float) random.nextGaussian()
                        })
                        .toArray(float[][]::new);
    }

    private long clusterOf(int row) {
        return last.membership().clustersOf(List.of(String.valueOf(row))).get(0);
    }

    private void add(float[][] points, IntStream rows) {
        dataset.apply(
                new Batch(
                        rows.mapToObj(row -> new Batch.Item(String.valueOf(row), points[row], 1, 0))
                                .toList(),
                        List.of()),
                window,
                0,
                ++version);
        Snapshot snapshot = dataset.snapshot();
        Membership before = last.membership();
        Clustering found = solver.start(
                        snapshot, Options.defaults(), goal.keeping(lambda), before, version - 1, names, goalIsNew)
                .next();
        assertThat(found.status()).isEqualTo(Status.OPTIMAL);
        last = new Lifetimes(snapshot, before, version - 1, window.points() > 0)
                .retold(Succession.of(before, snapshot.ids(), Labelling.of(found), last.nextClusterId()));
        events.addAll(last.events());
        lambda = found.lambda();
    }
}
