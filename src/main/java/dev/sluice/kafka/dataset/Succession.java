package dev.sluice.kafka.dataset;

import dev.sluice.core.graph.Labelling;
import dev.sluice.core.graph.Matching;
import dev.sluice.core.graph.Shift;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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

    /** Names the clusters of the labels, which are those of the points with these ids. */
    public static Succession of(Membership before, List<String> ids, Labelling labels, long firstFreeId) {
        int[] sizes = labels.counts();
        int count = sizes.length;
        long[] clusterIds = new long[count];
        Membership after = new Membership(ids, labels, clusterIds);
        Shift shift = labels.since(before.labels());
        String[] earlier = before.idsAt(shift.before().rows());
        String[] later = after.idsAt(shift.after().rows());
        int[] places = Membership.places(earlier, later);
        Matching matching = matching(before, shift, places, count);
        List<Event> events = new ArrayList<>();
        long nextId = firstFreeId;
        for (int cluster = 0; cluster < count; cluster++) {
            boolean isNew = matching.ancestor(cluster) == Matching.NONE;
            long id = isNew ? nextId++ : before.clusterIds()[matching.ancestor(cluster)];
            clusterIds[cluster] = id;
            if (isNew) {
                events.add(matching.mainSource(cluster)
                        .filter(source -> 2 * source.points() >= sizes[source.after()])
                        .map(source -> new Event(Kind.SPLIT, id, before.clusterIds()[source.before()]))
                        .orElse(new Event(Kind.BORN, id, -1)));
            }
        }
        for (int cluster = 0; cluster < before.clusterIds().length; cluster++) {
            long id = before.clusterIds()[cluster];
            if (matching.heir(cluster) == Matching.NONE) {
                events.add(matching.mainTarget(cluster)
                        .map(target -> new Event(Kind.MERGED, id, clusterIds[target.after()]))
                        .orElse(new Event(Kind.GONE, id, -1)));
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

    /** Among equal overlaps the older id wins, so that a restart changes nothing. */
    private static Matching matching(Membership before, Shift shift, int[] places, int count) {
        Matching.Tally tally = new Matching.Tally(before.clusterIds().length);
        // A cluster whose rows are all the same has no other overlap, so any size serves.
        IntStream.range(0, shift.same().length).forEach(cluster -> tally.add(cluster, shift.same()[cluster], 1));
        shift.stays().forEach(stay -> tally.add(stay.before(), stay.after(), stay.count()));
        for (int at = 0; at < places.length; at++) {
            if (places[at] >= 0) {
                tally.add(shift.before().labels()[places[at]], shift.after().labels()[at], 1);
            }
        }
        return tally.match(count, cluster -> before.clusterIds()[cluster]);
    }
}
