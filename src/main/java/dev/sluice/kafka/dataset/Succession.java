package dev.sluice.kafka.dataset;

import dev.sluice.core.graph.Labelling;
import dev.sluice.core.graph.Shift;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * How one clustering follows another. Clusters hand on their ids by overlap, the largest overlap first. Only the
 * points of the {@link Shift} between the two are looked at.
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

    /** Names the clusters of the labels, which are those of the points with these ids. */
    public static Succession of(Membership before, List<String> ids, Labelling labels, long firstFreeId) {
        int[] sizes = labels.counts();
        int count = sizes.length;
        long[] clusterIds = new long[count];
        Arrays.fill(clusterIds, Membership.NOISE);
        Membership after = new Membership(ids, labels, clusterIds);
        Shift shift = labels.since(before.labels());
        String[] earlier = before.idsAt(shift.before().rows());
        String[] later = after.idsAt(shift.after().rows());
        int[] places = Membership.places(earlier, later);
        boolean[] continues = new boolean[before.clusterIds().length];
        for (int cluster = 0; cluster < continues.length; cluster++) {
            if (shift.same()[cluster] >= 0) {
                continues[cluster] = true;
                clusterIds[shift.same()[cluster]] = before.clusterIds()[cluster];
            }
        }
        Overlap[] mainSource = new Overlap[count];
        Overlap[] mainHeir = new Overlap[continues.length];
        for (Overlap overlap : overlaps(before, shift, places)) {
            if (!continues[overlap.before] && clusterIds[overlap.after] == Membership.NOISE) {
                continues[overlap.before] = true;
                clusterIds[overlap.after] = before.clusterIds()[overlap.before];
            }
            mainSource[overlap.after] = mainSource[overlap.after] == null ? overlap : mainSource[overlap.after];
            mainHeir[overlap.before] = mainHeir[overlap.before] == null ? overlap : mainHeir[overlap.before];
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
        return new Succession(after, changes(before, after, shift, earlier, later, places), events, nextId);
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

    /** Takes the ids of the shift's rows, and each later one's place among the earlier. */
    private static Membership.Changes changes(
            Membership before, Membership after, Shift shift, String[] earlier, String[] later, int[] places) {
        List<String> changed = new ArrayList<>();
        LongStream.Builder clusters = LongStream.builder();
        boolean[] stays = new boolean[earlier.length];
        for (int at = 0; at < later.length; at++) {
            long cluster = after.clusterOf(shift.after().labels()[at]);
            if (places[at] >= 0) {
                stays[places[at]] = true;
            }
            if (places[at] < 0 || before.clusterOf(shift.before().labels()[places[at]]) != cluster) {
                changed.add(later[at]);
                clusters.add(cluster);
            }
        }
        for (Shift.Stay stay : shift.stays()) {
            if (before.clusterOf(stay.before()) != after.clusterOf(stay.after())) {
                for (String id : after.idsAt(stay.rows().get())) {
                    changed.add(id);
                    clusters.add(after.clusterOf(stay.after()));
                }
            }
        }
        return new Membership.Changes(
                changed,
                clusters.build().toArray(),
                IntStream.range(0, earlier.length)
                        .filter(at -> !stays[at])
                        .mapToObj(at -> earlier[at])
                        .toList());
    }

    /** Largest first; among equals the older id wins, so that a restart changes nothing. */
    private static List<Overlap> overlaps(Membership before, Shift shift, int[] places) {
        // Most of a cluster goes to one heir, which is counted without a map.
        int[] heir = new int[before.clusterIds().length];
        int[] inherited = new int[heir.length];
        for (Shift.Stay stay : shift.stays()) {
            if (stay.before() >= 0 && stay.after() >= 0) {
                heir[stay.before()] = stay.after();
                inherited[stay.before()] = stay.count();
            }
        }
        int[] later = shift.after().labels();
        Map<Long, Integer> others = new HashMap<>();
        for (int at = 0; at < places.length; at++) {
            int earlier = places[at] < 0 || later[at] < 0 ? -1 : shift.before().labels()[places[at]];
            if (earlier >= 0 && (inherited[earlier] == 0 || heir[earlier] == later[at])) {
                heir[earlier] = later[at];
                inherited[earlier]++;
            } else if (earlier >= 0) {
                others.merge((long) earlier * Integer.MAX_VALUE + later[at], 1, Integer::sum);
            }
        }
        List<Overlap> overlaps = new ArrayList<>();
        IntStream.range(0, heir.length)
                .filter(earlier -> inherited[earlier] > 0)
                .forEach(earlier -> overlaps.add(new Overlap(earlier, heir[earlier], inherited[earlier])));
        others.forEach((pair, points) ->
                overlaps.add(new Overlap((int) (pair / Integer.MAX_VALUE), (int) (pair % Integer.MAX_VALUE), points)));
        overlaps.sort(Comparator.comparingInt((Overlap overlap) -> -overlap.points)
                .thenComparingLong(overlap -> before.clusterIds()[overlap.before])
                .thenComparingInt(overlap -> overlap.after));
        return overlaps;
    }
}
