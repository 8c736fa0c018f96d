package dev.sluice.kafka.dataset;

import dev.sluice.groups.track.Chance;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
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
    private static final double NEARLY_ALL = 0.9;
    /** What is left of a group that fades is fewer points than this, or lies in this oldest part of a window. */
    private static final int REMNANT = 8;

    private static final double OLDEST = 0.25;

    /** This walks all points, but only if there is an event. */
    public Succession retold(Succession told) {
        if (told.events().isEmpty()) {
            return told;
        }
        int[] labelsNow = told.membership().labels().labels();
        int[] earlierRows = before.rowsOf(snapshot.ids());
        int[] labelsBefore = before.labels().labels();
        Map<Long, List<Integer>> now = rowsByCluster(row -> told.membership().clusterOf(labelsNow[row]));
        IntFunction<Long> earlier =
                row -> earlierRows[row] < 0 ? Membership.NOISE : before.clusterOf(labelsBefore[earlierRows[row]]);
        Map<Long, List<Integer>> then = rowsByCluster(earlier);
        List<Succession.Event> events = told.events().stream()
                .map(event -> {
                    if (event.kind() == Succession.Kind.SPLIT || event.kind() == Succession.Kind.BORN) {
                        return origin(event.cluster(), now, earlier);
                    }
                    return event.kind() == Succession.Kind.MERGED
                                    && hasFaded(then.getOrDefault(event.cluster(), List.of()))
                            ? new Succession.Event(Succession.Kind.GONE, event.cluster(), -1)
                            : event;
                })
                .toList();
        return new Succession(told.membership(), told.changes(), events, told.nextClusterId());
    }

    /**
     * A new cluster is born if it has hardly any points that were in a cluster. Else they must be clearly recent, and those of the cluster that
     * had most of them must not be: what splits from a subject that has just been told is no news.
     */
    private Succession.Event origin(long cluster, Map<Long, List<Integer>> now, IntFunction<Long> earlier) {
        List<Integer> rows = now.getOrDefault(cluster, List.of());
        Map<Long, Long> sources = rows.stream()
                .map(earlier::apply)
                .filter(source -> source != Membership.NOISE)
                .collect(Collectors.groupingBy(source -> source, TreeMap::new, Collectors.counting()));
        long old = sources.values().stream().mapToLong(count -> count).sum();
        long parent = sources.entrySet().stream()
                .max(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .orElse(Membership.NOISE);
        List<Integer> others = now.getOrDefault(parent, List.of());
        boolean born = old < (1 - NEARLY_ALL) * rows.size()
                || (areRecent(rows, earlier) && (!areRecent(others, earlier) || predate(others, rows)));
        return born
                ? new Succession.Event(Succession.Kind.BORN, cluster, -1)
                : new Succession.Event(Succession.Kind.SPLIT, cluster, parent);
    }

    /** Whether most of the first came before nearly all of the second, as those of a subject that spikes may, though they are recent. */
    private static boolean predate(List<Integer> first, List<Integer> second) {
        return !first.isEmpty() && first.get(first.size() / 2) < second.get((int) ((1 - NEARLY_ALL) * second.size()));
    }

    /** A point that has only just moved here is an old one. */
    private boolean areRecent(List<Integer> rows, IntFunction<Long> earlier) {
        return Chance.areRecent(rows.stream()
                .mapToDouble(row -> versionOf(row) > lastVersion && earlier.apply(row) != Membership.NOISE
                        ? 0
                        : (row + 0.5) / snapshot.size()));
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
