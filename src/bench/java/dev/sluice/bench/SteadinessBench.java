package dev.sluice.bench;

import dev.sluice.cli.report.Console;
import dev.sluice.kafka.dataset.Membership;
import dev.sluice.kafka.dataset.Succession;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** How a followed {@code find} behaves on one set of real texts: in steady traffic, in drift, in growth, and when a subject is new. */
@SuppressWarnings("ArrayRecordComponent")
record SteadinessBench(Console console, String name, float[][] points, int[] classes) {
    private static final int WINDOW = 2500;
    private static final int BATCH = 50;
    /** A new subject has one record in each batch, and is missed after so many. */
    private static final int MOST_RECORDS = 30;

    private static final int NEW_SUBJECTS = 5;
    private static final String ROW = "%-14s %-20s %6s %6s %7s %7s %7s %5s  %s";

    static void heading(Console console) {
        console.print(
                "Batches of %d through a window of %,d. The lead is the index less that of a cold find.",
                BATCH, WINDOW);
        console.print(ROW, "set", "traffic", "events", "moves", "at most", "lead", "at last", "ms", "");
    }

    void run() {
        for (boolean pauses : new boolean[] {true, false}) {
            steady(pauses);
            drifting(pauses);
        }
        growing();
        births();
    }

    void steady(boolean pauses) {
        row("steady" + (pauses ? ", paused" : ""), FollowedStream.shuffled(points.length), WINDOW, WINDOW, pauses);
    }

    /** The stream is sorted loosely by class, so that subjects come and go. */
    void drifting(boolean pauses) {
        Random random = new Random(2);
        double last = Arrays.stream(classes).max().orElseThrow();
        double[] time = Arrays.stream(classes)
                .mapToDouble(topic -> topic / last + 0.15 * random.nextGaussian())
                .toArray();
        int[] sorted = IntStream.range(0, points.length)
                .boxed()
                .sorted(Comparator.comparingDouble(row -> time[row]))
                .mapToInt(row -> row)
                .toArray();
        row("drifting" + (pauses ? ", paused" : ""), sorted, WINDOW, WINDOW, pauses);
    }

    void growing() {
        row("growing, no window", FollowedStream.shuffled(points.length), 4 * BATCH, 0, true);
    }

    /** Each of the classes that a cold find tells apart best is left out, and then trickles in. */
    void births() {
        int[] order = FollowedStream.shuffled(points.length);
        FollowedStream whole = new FollowedStream(points, Arrays.copyOf(order, WINDOW), 0);
        List<String> told = new ArrayList<>();
        long others = 0;
        for (int subject : clearest(whole)) {
            int[] own =
                    Arrays.stream(order).filter(row -> classes[row] == subject).toArray();
            int[] rest =
                    Arrays.stream(order).filter(row -> classes[row] != subject).toArray();
            FollowedStream stream = new FollowedStream(points, Arrays.copyOf(rest, WINDOW), WINDOW).withPauses();
            int bornAt = 0;
            for (int record = 1; record <= Math.min(MOST_RECORDS, own.length); record++) {
                int[] batch = Arrays.copyOfRange(rest, WINDOW + (record - 1) * BATCH, WINDOW + record * BATCH);
                batch[0] = own[record - 1];
                stream.events.clear();
                stream.add(batch);
                for (Succession.Event event : stream.events) {
                    boolean right = bornAt == 0
                            && event.kind() == Succession.Kind.BORN
                            && share(stream, event.cluster(), subject) > 0.5;
                    bornAt = right ? record : bornAt;
                    others += event.kind() == Succession.Kind.BORN && !right ? 1 : 0;
                }
            }
            told.add(bornAt == 0 ? "none" : String.valueOf(bornAt));
        }
        console.print(
                "%-14s a new subject at 1 in %d is BORN at its record: %s; %d other BORN",
                name, BATCH, String.join(", ", told), others);
    }

    /** A cold find's own index jumps from one version to the next, so several versions are compared, once the stream has ended. */
    private void row(String traffic, int[] rows, int first, int window, boolean pauses) {
        FollowedStream stream = new FollowedStream(points, Arrays.copyOf(rows, first), window);
        if (pauses) {
            stream.withPauses();
        }
        List<Membership> versions = new ArrayList<>();
        for (int part = 1, from = first; part <= 5; part++) {
            int end = first + (rows.length - first) * part / 5;
            stream.addAll(Arrays.copyOf(rows, end), from, BATCH);
            versions.add(stream.membership);
            from = end;
        }
        stream.restart();
        double[] leads = versions.stream()
                .mapToDouble(version -> stream.lead(version, classes))
                .toArray();
        console.print(
                "%-14s %-20s %6d %6.3f %6.1f%% %7.3f %7.3f %5.0f  %s",
                name,
                traffic,
                stream.events.size(),
                stream.moved.size() / (double) (rows.length - first),
                100 * stream.mostMoved,
                Arrays.stream(leads).average().orElseThrow(),
                leads[leads.length - 1],
                1000 * stream.median(),
                stream.kinds());
    }

    /** By the Jaccard index of a class and the cluster that has most of it. */
    private int[] clearest(FollowedStream stream) {
        Map<Integer, Double> clarity = new TreeMap<>();
        Map<Integer, Long> sizes = stream.membership.ids().stream()
                .collect(Collectors.groupingBy(id -> classes[Integer.parseInt(id)], Collectors.counting()));
        for (long cluster : stream.membership.clusterIds()) {
            int[] members = stream.classesOf(cluster, classes).toArray();
            Arrays.stream(members)
                    .boxed()
                    .collect(Collectors.groupingBy(topic -> topic, Collectors.counting()))
                    .forEach((topic, shared) -> clarity.merge(
                            topic,
                            shared / (double) (members.length + sizes.getOrDefault(topic, 0L) - shared),
                            Math::max));
        }
        return clarity.entrySet().stream()
                .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
                .limit(NEW_SUBJECTS)
                .mapToInt(Map.Entry::getKey)
                .toArray();
    }

    private double share(FollowedStream stream, long cluster, int subject) {
        return stream.classesOf(cluster, classes)
                .map(topic -> topic == subject ? 1 : 0)
                .average()
                .orElse(0);
    }
}
