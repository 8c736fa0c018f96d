package dev.sluice.bench;

import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Clustering;
import dev.sluice.cluster.Goal;
import dev.sluice.cluster.Options;
import dev.sluice.core.graph.Labelling;
import dev.sluice.kafka.dataset.Batch;
import dev.sluice.kafka.dataset.Dataset;
import dev.sluice.kafka.dataset.Lifetimes;
import dev.sluice.kafka.dataset.Membership;
import dev.sluice.kafka.dataset.Snapshot;
import dev.sluice.kafka.dataset.Succession;
import dev.sluice.kafka.dataset.WarmSolver;
import dev.sluice.kafka.dataset.Window;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A stream with one followed {@code find}, as a worker runs it, without Kafka. Point i has the id i. */
final class FollowedStream {
    final List<Succession.Event> events = new ArrayList<>();
    final List<Double> seconds = new ArrayList<>();
    /** A point is here once for each time that it has changed its cluster. */
    final List<String> moved = new ArrayList<>();

    Membership membership = Membership.EMPTY;
    /** The largest share of the points that one update has moved. */
    double mostMoved;

    private final Dataset dataset = new Dataset();
    private final float[][] points;
    private final Window window;
    private WarmSolver solver = new WarmSolver();
    private long nextId;
    private long version;
    private double lambda;

    /** A window of 0 is none. What the first rows cause is not counted. */
    FollowedStream(float[][] points, int[] first, int window) {
        this.points = points;
        this.window = new Window(window, 0);
        add(first);
        events.clear();
        seconds.clear();
    }

    static int[] shuffled(int count) {
        return shuffled(IntStream.range(0, count), 1);
    }

    static int[] shuffled(IntStream rows, long seed) {
        List<Integer> order = new ArrayList<>(rows.boxed().toList());
        Collections.shuffle(order, new Random(seed));
        return order.stream().mapToInt(row -> row).toArray();
    }

    /** Each review ends before the next batch, as if there were pauses between them. Its time then counts toward an update. */
    FollowedStream withPauses() {
        solver.setReviewer(review -> {
            review.run();
            return true;
        });
        return this;
    }

    /** Drops all that a worker does not store. */
    void restart() {
        solver.cancelReview();
        solver = new WarmSolver();
    }

    void add(int[] rows) {
        dataset.apply(
                new Batch(
                        Arrays.stream(rows)
                                .mapToObj(row -> new Batch.Item(String.valueOf(row), points[row], 1, 0))
                                .toList(),
                        List.of()),
                window,
                0,
                ++version);
        long began = System.nanoTime();
        Snapshot snapshot = dataset.snapshot();
        Clustering found = Bench.certified(
                solver.start(snapshot, Options.defaults(), Goal.find().keeping(lambda), membership, version - 1)
                        .next());
        Succession next = new Lifetimes(snapshot, membership, version - 1, window.points() > 0)
                .retold(Succession.of(membership, snapshot.ids(), Labelling.of(found), nextId));
        seconds.add((System.nanoTime() - began) / 1e9);
        Set<String> added = Arrays.stream(rows).mapToObj(String::valueOf).collect(Collectors.toSet());
        List<String> others =
                next.changes().ids().stream().filter(id -> !added.contains(id)).toList();
        moved.addAll(others);
        mostMoved = Math.max(mostMoved, others.size() / (double) snapshot.size());
        events.addAll(next.events());
        membership = next.membership();
        nextId = next.nextClusterId();
        lambda = found.lambda();
    }

    void addAll(int[] rows, int from, int batch) {
        for (int start = from; start < rows.length; start += batch) {
            add(Arrays.copyOfRange(rows, start, Math.min(rows.length, start + batch)));
        }
    }

    Clustering cold(Membership of) {
        float[][] present = rows(of).mapToObj(row -> points[row]).toArray(float[][]::new);
        return Bench.certified(Clusterer.sharing(present, null, Options.defaults())
                .solve(Goal.find())
                .next());
    }

    double median() {
        return Bench.quantile(seconds.stream().mapToDouble(value -> value).toArray(), 0.5);
    }

    Map<Succession.Kind, Long> kinds() {
        return events.stream()
                .collect(Collectors.groupingBy(Succession.Event::kind, TreeMap::new, Collectors.counting()));
    }

    /** The adjusted Rand index of a version, less that of a cold find. */
    double lead(Membership of, int[] classes) {
        int[] truth = rows(of).map(row -> classes[row]).toArray();
        return RandIndex.adjusted(truth, of.labels().labels()) - RandIndex.adjusted(truth, cold(of).labels());
    }

    /** The classes of a cluster's points. */
    IntStream classesOf(long cluster, int[] classes) {
        int[] rows = rows(membership).toArray();
        int[] labels = membership.labels().labels();
        return IntStream.range(0, rows.length)
                .filter(at -> membership.clusterOf(labels[at]) == cluster)
                .map(at -> classes[rows[at]]);
    }

    private static IntStream rows(Membership of) {
        return of.ids().stream().mapToInt(Integer::parseInt);
    }
}
