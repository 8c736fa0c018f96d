package dev.sluice.stream;

import dev.sluice.compute.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Which cluster each point is in.
 *
 * @param labels each point's index into {@code clusterIds}, or −1 for noise
 */
@SuppressWarnings("ArrayRecordComponent")
public record Membership(String[] ids, int[] labels, long[] clusterIds) {
    public static final long NOISE = -1;
    public static final Membership EMPTY = new Membership(new String[0], new int[0], new long[0]);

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
        return new Membership(clusters.keySet().toArray(String[]::new), labels, distinct);
    }

    public long clusterOf(int row) {
        return labels[row] < 0 ? NOISE : clusterIds[labels[row]];
    }

    /** Every point, as changes from none. */
    public Changes all() {
        return new Changes(
                Arrays.asList(ids),
                IntStream.range(0, ids.length).mapToLong(this::clusterOf).toArray(),
                List.of());
    }

    /** The rows are those that {@link #rowsOf} gives for the later membership's ids. */
    Changes changesTo(Membership later, int[] rows) {
        IntList changed = new IntList();
        boolean[] stays = new boolean[ids.length];
        for (int row = 0; row < rows.length; row++) {
            if (rows[row] >= 0) {
                stays[rows[row]] = true;
            }
            if (rows[row] < 0 || clusterOf(rows[row]) != later.clusterOf(row)) {
                changed.add(row);
            }
        }
        int[] moved = changed.toArray();
        List<String> removed = new ArrayList<>();
        for (int row = 0; row < ids.length; row++) {
            if (!stays[row]) {
                removed.add(ids[row]);
            }
        }
        return new Changes(
                Arrays.stream(moved).mapToObj(row -> later.ids[row]).toList(),
                Arrays.stream(moved).mapToLong(later::clusterOf).toArray(),
                removed);
    }

    /** Each id's row here, or −1. Ids mostly keep their order, and only the others are looked up. */
    int[] rowsOf(String[] wanted) {
        int[] rows = new int[wanted.length];
        Map<String, Integer> passed = new HashMap<>();
        for (int row = 0, at = 0; row < rows.length; row++) {
            for (; at < ids.length && !ids[at].equals(wanted[row]); at++) {
                passed.put(ids[at], at);
            }
            rows[row] = at < ids.length ? at++ : passed.getOrDefault(wanted[row], -1);
        }
        return rows;
    }

    /** The label at each of the rows, or −1 where there is no row. */
    int[] labelsAt(int[] rows) {
        return Arrays.stream(rows).map(row -> row < 0 ? -1 : labels[row]).toArray();
    }
}
