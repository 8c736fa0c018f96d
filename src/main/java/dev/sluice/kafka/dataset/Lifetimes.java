package dev.sluice.kafka.dataset;

import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Tells a followed {@code find}'s events by the age of the points. Overlaps alone mislead there: a new group's first points were
 * attached to a neighbour, and a fading group's last points are.
 *
 * @param lastVersion that of the result before
 * @param windowed whether old points leave by themselves
 */
public record Lifetimes(Snapshot snapshot, Membership before, long lastVersion, boolean windowed) {
    /** A new group's points came after so many of those that stay with its neighbour. */
    private static final double NEARLY_ALL = 0.9;
    /** What is left of a group that fades is fewer points than this, or lies in this oldest part of a window. */
    private static final int REMNANT = 8;

    private static final double OLDEST = 0.25;

    /** This walks all points, but only if there is a split or a merge. */
    public Succession retold(Succession told) {
        if (told.events().stream().allMatch(event -> event.other() < 0)) {
            return told;
        }
        int[] labelsNow = told.membership().labels().labels();
        int[] earlierRows = before.rowsOf(snapshot.ids());
        int[] labelsBefore = before.labels().labels();
        Map<Long, List<Integer>> now = rowsByCluster(row -> told.membership().clusterOf(labelsNow[row]));
        Map<Long, List<Integer>> then = rowsByCluster(
                row -> earlierRows[row] < 0 ? Membership.NOISE : before.clusterOf(labelsBefore[earlierRows[row]]));
        List<Succession.Event> events = told.events().stream()
                .map(event -> {
                    if (event.kind() == Succession.Kind.SPLIT
                            && isNew(
                                    now.getOrDefault(event.cluster(), List.of()),
                                    now.getOrDefault(event.other(), List.of()),
                                    earlierRows)) {
                        return new Succession.Event(Succession.Kind.BORN, event.cluster(), -1);
                    }
                    return event.kind() == Succession.Kind.MERGED
                                    && hasFaded(then.getOrDefault(event.cluster(), List.of()))
                            ? new Succession.Event(Succession.Kind.GONE, event.cluster(), -1)
                            : event;
                })
                .toList();
        return new Succession(told.membership(), told.changes(), events, told.nextClusterId());
    }

    /** A point that has only just moved here is an old one. */
    private boolean isNew(List<Integer> rows, List<Integer> staying, int[] earlierRows) {
        if (staying.isEmpty()) {
            return false;
        }
        long bar = versionOf(staying.get((int) (NEARLY_ALL * (staying.size() - 1))));
        return 2
                        * rows.stream()
                                .filter(row ->
                                        versionOf(row) > bar && (versionOf(row) <= lastVersion || earlierRows[row] < 0))
                                .count()
                > rows.size();
    }

    private boolean hasFaded(List<Integer> rows) {
        return rows.size() < REMNANT
                || (windowed && rows.get((int) (NEARLY_ALL * (rows.size() - 1))) < OLDEST * snapshot.size());
    }

    /** Oldest first. */
    private Map<Long, List<Integer>> rowsByCluster(IntFunction<Long> cluster) {
        return IntStream.range(0, snapshot.size()).boxed().collect(Collectors.groupingBy(cluster::apply));
    }

    private long versionOf(int row) {
        return snapshot.entries.get(row).version();
    }
}
