package dev.sluice.kafka.dataset;

import dev.sluice.core.graph.Labelling;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Which cluster each point is in.
 *
 * @param labels each point's index into {@code clusterIds}, unless it is noise
 */
@SuppressWarnings("ArrayRecordComponent")
public record Membership(List<String> ids, Labelling labels, long[] clusterIds) {
    public static final long NOISE = -1;
    public static final Membership EMPTY = replay(List.of());

    /** Points that are new or changed cluster, with their cluster ids, and points that left. */
    @SuppressWarnings("ArrayRecordComponent")
    public record Changes(List<String> ids, long[] clusters, List<String> removedIds) {
        public int size() {
            return ids.size() + removedIds.size();
        }
    }

    /** The membership after all the changes, starting from none. */
    public static Membership replay(List<Changes> history) {
        Map<String, Long> clusters = new LinkedHashMap<>();
        for (Changes changes : history) {
            changes.removedIds.forEach(clusters::remove);
            for (int i = 0; i < changes.ids.size(); i++) {
                clusters.put(changes.ids.get(i), changes.clusters[i]);
            }
        }
        long[] distinct = clusters.values().stream()
                .mapToLong(id -> id)
                .filter(id -> id != NOISE)
                .distinct()
                .sorted()
                .toArray();
        int[] labels = clusters.values().stream()
                .mapToInt(id -> Math.max(-1, Arrays.binarySearch(distinct, id)))
                .toArray();
        return new Membership(
                List.copyOf(clusters.keySet()),
                Labelling.of(labels.length, row -> labels[row], distinct.length),
                distinct);
    }

    /** Every point, as changes from none. */
    public Changes all() {
        return new Changes(
                ids.stream().toList(),
                Arrays.stream(labels.labels()).mapToLong(this::clusterOf).toArray(),
                List.of());
    }

    /** Each id's cluster, or null if it is not here. */
    public List<@Nullable Long> clustersOf(List<String> wanted) {
        Map<String, Integer> rows = new HashMap<>();
        wanted.forEach(id -> rows.put(id, -1));
        int row = 0;
        for (String id : ids) {
            rows.replace(id, row++);
        }
        List<@Nullable Long> clusters = new ArrayList<>();
        wanted.stream()
                .map(id -> rows.getOrDefault(id, -1))
                .forEach(at -> clusters.add(at < 0 ? null : (Long) clusterOf(labels.labelAt(at))));
        return clusters;
    }

    public long clusterOf(int label) {
        return label < 0 ? NOISE : clusterIds[label];
    }

    /** The ids at these ascending rows. */
    String[] idsAt(int[] rows) {
        return (rows.length == ids.size() ? ids.stream() : Arrays.stream(rows).mapToObj(ids::get))
                .toArray(String[]::new);
    }

    /** Each id's label, or −1 if it has none. */
    int[] labelsOf(List<String> wanted) {
        int[] known = labels.labels();
        return Arrays.stream(rowsOf(wanted))
                .map(row -> row < 0 ? -1 : known[row])
                .toArray();
    }

    /** Each id's row, or −1. */
    int[] rowsOf(List<String> wanted) {
        return places(ids.stream().toArray(String[]::new), wanted.stream().toArray(String[]::new));
    }

    /** Each wanted id's place among the known ones, or −1. Ids mostly keep their order, and only the others are looked up. */
    static int[] places(String[] known, String[] wanted) {
        int[] places = new int[wanted.length];
        Map<String, Integer> passed = new HashMap<>();
        for (int row = 0, at = 0; row < places.length; row++) {
            for (; at < known.length && !known[at].equals(wanted[row]); at++) {
                passed.put(known[at], at);
            }
            places[row] = at < known.length ? at++ : passed.getOrDefault(wanted[row], -1);
        }
        return places;
    }
}
