package dev.sluice.bench;

import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Clustering;
import dev.sluice.cluster.Goal;
import dev.sluice.cluster.Options;
import dev.sluice.core.graph.Labelling;
import dev.sluice.core.graph.Matrix;
import dev.sluice.core.graph.Partition;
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
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A followed {@code find} as a worker runs it, without Kafka: how still it holds, which events it tells, and what an update costs. */
public record FollowBench(Bench bench) {
    private static final int BATCH = 10;

    /** A stream with one standing request. Point i has the id i. */
    private static final class Followed {
        final Dataset dataset = new Dataset();
        final List<Succession.Event> events = new ArrayList<>();
        final List<Double> seconds = new ArrayList<>();
        final Set<String> moved = new HashSet<>();
        final float[][] points;
        final Window window;
        WarmSolver solver = new WarmSolver();
        Membership membership = Membership.EMPTY;
        long nextId;
        long version;
        double lambda;

        Followed(float[][] points, int[] first, int window) {
            this.points = points;
            this.window = new Window(window, 0);
            add(first);
            events.clear();
            seconds.clear();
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
            next.changes().ids().stream().filter(id -> !added.contains(id)).forEach(moved::add);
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

        Clustering cold() {
            return FollowBench.cold(points, membership);
        }

        double median() {
            return Bench.quantile(seconds.stream().mapToDouble(value -> value).toArray(), 0.5);
        }
    }

    public void run() {
        Bench wide = bench.beside("wide");
        wide.table("banking.npy")
                .ifPresent(table -> wide.labels("banking.labels").ifPresent(classes -> {
                    float[][] points = table.floats();
                    int[] order = shuffled(points.length);
                    still(points, classes, order);
                    drifting(points, classes, order);
                    births(points, classes, order);
                }));
        bench.console().print("%-34s %9s %9s %7s", "10 points added to", "update ms", "cold ms", "ratio");
        cost(
                "%,d half-moon points",
                count -> Matrix.of(HalfMoons.points(count, 1)).floats());
        cost("%,d x 384 generated", count -> Embeddings.points(count, 384, 50, 1));
    }

    private void still(float[][] points, int[] classes, int[] order) {
        Followed stream = new Followed(points, Arrays.copyOf(order, 9000), 0);
        stream.addAll(Arrays.copyOf(order, 9400), 9000, BATCH);
        Set<String> old = Set.copyOf(stream.membership.ids().subList(0, 9000));
        bench.console()
                .print(
                        "9,000 of banking, then 40 batches of 10: %d events, and %.2f%% of the old points moved",
                        stream.events.size(),
                        stream.moved.stream().filter(old::contains).count() / 90.0);
        stream.events.clear();
        stream.solver = new WarmSolver();
        stream.add(Arrays.copyOfRange(order, 9400, 9400 + BATCH));
        int atRestart = stream.events.size();
        stream.addAll(order, 9400 + BATCH, BATCH);
        bench.console()
                .print("  %d at a restart, and %d in 60 more batches", atRestart, stream.events.size() - atRestart);
        compare(stream, classes);
    }

    /** The stream is sorted loosely by class, so that topics come and go. */
    private void drifting(float[][] points, int[] classes, int[] order) {
        Random random = new Random(2);
        double[] time = Arrays.stream(classes)
                .mapToDouble(topic -> topic / 77.0 + 0.15 * random.nextGaussian())
                .toArray();
        int[] sorted = Arrays.stream(order)
                .boxed()
                .sorted(Comparator.comparingDouble(row -> time[row]))
                .mapToInt(row -> row)
                .toArray();
        // Rows leave here for the first time, and the cold find that this is held against is compiled already.
        new Followed(points, Arrays.copyOf(order, 5000), 5000).addAll(order, 5000, 100);
        for (int pause : new int[] {0, 250}) {
            window("still", points, classes, order, pause);
            window("drifting", points, classes, sorted, pause);
        }
    }

    /** A cold find's own index jumps from one version to the next, so several versions are compared, once the stream has ended. */
    private void window(String kind, float[][] points, int[] classes, int[] rows, int pauseMillis) {
        Followed stream = new Followed(points, Arrays.copyOf(rows, 5000), 5000);
        List<Membership> versions = new ArrayList<>();
        for (int start = 5000; start + 100 <= rows.length; start += 100) {
            LockSupport.parkNanos(pauseMillis * 1_000_000L);
            stream.add(Arrays.copyOfRange(rows, start, start + 100));
            if (stream.seconds.size() % 5 == 0) {
                versions.add(stream.membership);
            }
        }
        bench.console()
                .print(
                        "A %s window of 5,000 turned over, 100 a batch, %d ms apart: %s",
                        kind,
                        pauseMillis,
                        stream.events.stream()
                                .collect(Collectors.groupingBy(
                                        Succession.Event::kind, TreeMap::new, Collectors.counting())));
        compare(stream, classes);
        DoubleSummaryStatistics lead = versions.stream()
                .mapToDouble(version -> index(version, version.labels().labels(), classes)
                        - index(version, cold(points, version).labels(), classes))
                .summaryStatistics();
        bench.console()
                .print(
                        "  every fifth version's index less the cold one: %.3f on average, from %.3f to %.3f",
                        lead.getAverage(), lead.getMin(), lead.getMax());
    }

    /** Each of the first topics that a cold find tells apart is left out, and then added. */
    private void births(float[][] points, int[] classes, int[] order) {
        Followed whole = new Followed(points, order, 0);
        List<String> told = new ArrayList<>();
        for (int topic : Arrays.stream(classes)
                .distinct()
                .filter(topic -> purity(whole, classes, topic) > 0.85)
                .limit(8)
                .toArray()) {
            int[] own =
                    Arrays.stream(order).filter(row -> classes[row] == topic).toArray();
            Followed stream = new Followed(
                    points,
                    Arrays.stream(order).filter(row -> classes[row] != topic).toArray(),
                    0);
            int added = 0;
            for (; added < own.length && stream.events.isEmpty(); added += BATCH) {
                stream.add(Arrays.copyOfRange(own, added, Math.min(own.length, added + BATCH)));
            }
            String first =
                    stream.events.isEmpty() ? "none" : stream.events.get(0).kind() + " at " + added;
            stream.addAll(own, added, BATCH);
            told.add(String.format(
                    Locale.ROOT, "%s (%.2f, %d events)", first, purity(stream, classes, topic), stream.events.size()));
        }
        bench.console()
                .print(
                        "A topic that was left out, 10 a batch (and its Jaccard index in the end): %s",
                        String.join(", ", told));
    }

    /** A small stream and a large one take turns. */
    private void cost(String name, IntFunction<float[][]> data) {
        Map<Integer, Followed> streams = new TreeMap<>();
        for (int count : new int[] {20_000, 200_000}) {
            streams.put(
                    count,
                    new Followed(
                            data.apply(count + 100 * BATCH),
                            IntStream.range(0, count).toArray(),
                            0));
        }
        IntStream.range(0, 100)
                .forEach(turn -> streams.forEach((count, stream) -> stream.add(IntStream.range(0, BATCH)
                        .map(at -> count + turn * BATCH + at)
                        .toArray())));
        streams.forEach((count, stream) -> {
            double cold = Bench.seconds(stream::cold);
            bench.console()
                    .print(
                            "%-34s %9.1f %9.0f %7.4f",
                            name.formatted(count), 1000 * stream.median(), 1000 * cold, stream.median() / cold);
        });
    }

    private void compare(Followed stream, int[] classes) {

        double cold = Bench.medians(bench.fewRuns(), List.of(() -> Bench.seconds(stream::cold)))[0];
        bench.console()
                .print(
                        "  index %.3f, and %.3f cold; an update takes %.0f ms at the median and %.0f at most, %.3f of a cold find",
                        index(stream.membership, stream.membership.labels().labels(), classes),
                        index(stream.membership, stream.cold().labels(), classes),
                        1000 * stream.median(),
                        1000 * Collections.max(stream.seconds),
                        stream.median() / cold);
    }

    private static IntStream rows(Membership version) {
        return version.ids().stream().mapToInt(Integer::parseInt);
    }

    private static Clustering cold(float[][] points, Membership version) {
        float[][] present = rows(version).mapToObj(row -> points[row]).toArray(float[][]::new);
        return Bench.certified(Clusterer.sharing(present, null, Options.defaults())
                .solve(Goal.find())
                .next());
    }

    private static double index(Membership version, int[] labels, int[] classes) {
        return RandIndex.adjusted(rows(version).map(row -> classes[row]).toArray(), labels);
    }

    /** The Jaccard index of a class and the cluster that has most of it. */
    private static double purity(Followed stream, int[] classes, int topic) {
        int[] rows = rows(stream.membership).toArray();
        int[] labels = stream.membership.labels().labels();
        int[] sizes = stream.membership.labels().counts();
        int[] shared = new int[sizes.length];
        IntStream.range(0, rows.length)
                .filter(at -> classes[rows[at]] == topic && labels[at] >= 0)
                .forEach(at -> shared[labels[at]]++);
        int best = Partition.largestFirst(shared)[0];
        return shared[best]
                / (double) (sizes[best]
                        + Arrays.stream(rows)
                                .filter(row -> classes[row] == topic)
                                .count()
                        - shared[best]);
    }

    private static int[] shuffled(int count) {
        List<Integer> rows = new ArrayList<>(IntStream.range(0, count).boxed().toList());
        Collections.shuffle(rows, new Random(1));
        return rows.stream().mapToInt(row -> row).toArray();
    }
}
