package dev.sluice.stream;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * How one clustering follows another. Clusters hand on their ids by overlap, the largest overlap first.
 *
 * @param nextClusterId the lowest id that has never been used
 */
public record Succession(Membership membership, Membership.Changes changes, List<Event> events, long nextClusterId) {
    /** What happened to a cluster. */
    public enum Kind {
        BORN,
        MERGED,
        SPLIT,
        GONE
    }

    /** A new or retired id; {@code other} is the cluster that it merged into or split from, and otherwise −1. */
    public record Event(Kind kind, long cluster, long other) {}

    private record Overlap(int before, int after, int points) {}

    /** Names the clusters of the labels, which count from 0, with −1 for noise. */
    public static Succession of(Membership before, String[] ids, int[] labels, long firstFreeId) {
        int count = 0;
        for (int label : labels) {
            count = Math.max(count, label + 1);
        }
        int[] rows = before.rowsOf(ids);
        List<Overlap> overlaps = overlaps(before, rows, labels);
        long[] clusterIds = new long[count];
        Arrays.fill(clusterIds, Membership.NOISE);
        boolean[] continues = new boolean[before.clusterIds().length];
        Overlap[] mainSource = new Overlap[count];
        Overlap[] mainHeir = new Overlap[continues.length];
        for (Overlap overlap : overlaps) {
            if (!continues[overlap.before] && clusterIds[overlap.after] == Membership.NOISE) {
                continues[overlap.before] = true;
                clusterIds[overlap.after] = before.clusterIds()[overlap.before];
            }
            mainSource[overlap.after] = mainSource[overlap.after] == null ? overlap : mainSource[overlap.after];
            mainHeir[overlap.before] = mainHeir[overlap.before] == null ? overlap : mainHeir[overlap.before];
        }
        int[] sizes = new int[count];
        for (int label : labels) {
            if (label >= 0) {
                sizes[label]++;
            }
        }
        List<Event> events = new ArrayList<>();
        long nextId = firstFreeId;
        for (int cluster = 0; cluster < count; cluster++) {
            if (clusterIds[cluster] == Membership.NOISE) {
                clusterIds[cluster] = nextId++;
                Overlap source = mainSource[cluster];
                events.add(
                        source != null && 2 * source.points >= sizes[cluster]
                                ? new Event(Kind.SPLIT, clusterIds[cluster], before.clusterIds()[source.before])
                                : new Event(Kind.BORN, clusterIds[cluster], -1));
            }
        }
        for (int cluster = 0; cluster < continues.length; cluster++) {
            if (!continues[cluster]) {
                Overlap heir = mainHeir[cluster];
                events.add(
                        heir != null
                                ? new Event(Kind.MERGED, before.clusterIds()[cluster], clusterIds[heir.after])
                                : new Event(Kind.GONE, before.clusterIds()[cluster], -1));
            }
        }
        Membership after = new Membership(ids, labels, clusterIds);
        return new Succession(after, before.changesTo(after, rows), events, nextId);
    }

    /** The same clusters and ids, for a reader who knows of none yet. */
    public Succession fromNothing() {
        return new Succession(membership, membership.all(), births(membership), nextClusterId);
    }

    public static List<Event> births(Membership membership) {
        return Arrays.stream(membership.clusterIds())
                .mapToObj(id -> new Event(Kind.BORN, id, -1))
                .toList();
    }

    /** Largest first; among equals the older id wins, so that a restart changes nothing. */
    private static List<Overlap> overlaps(Membership before, int[] rows, int[] later) {
        // Most of a cluster goes to one heir, which is counted without a map.
        int[] heir = new int[before.clusterIds().length];
        int[] inherited = new int[heir.length];
        Map<Long, Integer> others = new HashMap<>();
        for (int row = 0; row < rows.length; row++) {
            int earlier = rows[row] < 0 || later[row] < 0 ? -1 : before.labels()[rows[row]];
            if (earlier >= 0 && (inherited[earlier] == 0 || heir[earlier] == later[row])) {
                heir[earlier] = later[row];
                inherited[earlier]++;
            } else if (earlier >= 0) {
                others.merge((long) earlier * later.length + later[row], 1, Integer::sum);
            }
        }
        List<Overlap> overlaps = new ArrayList<>();
        IntStream.range(0, heir.length)
                .filter(earlier -> inherited[earlier] > 0)
                .forEach(earlier -> overlaps.add(new Overlap(earlier, heir[earlier], inherited[earlier])));
        others.forEach((pair, points) ->
                overlaps.add(new Overlap((int) (pair / later.length), (int) (pair % later.length), points)));
        overlaps.sort(Comparator.comparingInt((Overlap overlap) -> -overlap.points)
                .thenComparingLong(overlap -> before.clusterIds()[overlap.before])
                .thenComparingInt(overlap -> overlap.after));
        return overlaps;
    }
}
