package dev.sluice.kafka.subjects;

import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Space;
import dev.sluice.data.describe.Typical;
import dev.sluice.kafka.dataset.Batch;
import dev.sluice.kafka.dataset.Membership;
import dev.sluice.kafka.dataset.Snapshot;
import dev.sluice.kafka.dataset.Succession;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The members of one standing request's clusters, with their sums. It follows the results at a cost that grows with what changed. It
 * is only a cache, and one thread at a time may use it.
 */
public final class Census {
    public static final int POINT_BYTES = 130;

    private static final int SAMPLE = 100;
    /** A sample by the ids' hashes hardly changes from one update to the next, and so neither do the examples. */
    private static final Comparator<Batch.Item> BY_HASH = Comparator.<Batch.Item>comparingInt(
                    item -> item.id().hashCode() * 0x9E3779B9)
            .thenComparing(Batch.Item::id);

    private final Map<String, Member> members = new HashMap<>();
    private final Map<Long, Group> groups = new HashMap<>();
    private Space space = Space.EUCLIDEAN;
    /** What is counted here, unless a change was cut short. */
    private @Nullable Membership counted;

    private boolean inStep;

    private record Member(Batch.Item item, long cluster) {}

    /**
     * A point that is new, was sent again, or changed cluster.
     *
     * @param before its cluster in the last result, if it was in that
     */
    public record Listed(Batch.Item item, @Nullable Long before, long cluster) {}

    private final class Group {
        final NavigableSet<Batch.Item> items = new TreeSet<>(BY_HASH);
        /** Sums are taken from here, so that data far from the origin keeps its digits. */
        final double[] origin;

        final double[] sum;
        double squares;

        Centres.@Nullable Centre centre;

        Group(Batch.Item first) {
            origin = space.place(first.point());
            sum = new double[origin.length];
        }

        void count(Batch.Item item, int sign) {
            boolean unused = sign > 0 ? items.add(item) : items.remove(item);
            double[] away = new double[origin.length];
            Vectors.combine(1, space.place(item.point()), -1, origin, away);
            Vectors.add(sign, away, sum);
            squares += sign * Vectors.dot(away, away);
            centre = null;
        }

        Centres.Centre centre() {
            if (centre == null) {
                int size = items.size();
                double[] mean = new double[origin.length];
                Vectors.combine(1, origin, 1.0 / size, sum, mean);
                centre = new Centres.Centre(
                        mean, Math.sqrt(Math.max(0, squares - Vectors.dot(sum, sum) / size) / size), size);
            }
            return centre;
        }
    }

    /** Of those points of a result that the stream still has. */
    public static Centres centres(Snapshot now, Membership membership, Space space) {
        Census census = new Census();
        census.recount(now, membership, space);
        return census.centres();
    }

    /** Takes in a result, and lists its points that differ from those of the last, which was for the given version. */
    public List<Listed> advance(Snapshot now, Membership before, long lastVersion, Succession result, Space newSpace) {
        List<Batch.Item> arrived = now.since(lastVersion);
        inStep = Objects.equals(counted, before) && space == newSpace && arrived.size() < now.size();
        counted = null;
        Membership.Changes changes = result.changes();
        Map<String, Long> moved = new LinkedHashMap<>();
        IntStream.range(0, changes.ids().size())
                .forEach(at -> moved.put(changes.ids().get(at), changes.clusters()[at]));
        Map<String, Batch.Item> items = new LinkedHashMap<>();
        arrived.forEach(item -> items.put(item.id(), item));
        List<String> ids = Stream.concat(items.keySet().stream(), moved.keySet().stream())
                .distinct()
                .toList();
        List<Listed> listed = new ArrayList<>();
        if (inStep) {
            changes.removedIds().forEach(this::remove);
            for (String id : ids) {
                Member old = remove(id);
                Batch.Item item = items.containsKey(id) ? items.get(id) : Objects.requireNonNull(old).item;
                long cluster = moved.containsKey(id) ? moved.get(id) : Objects.requireNonNull(old).cluster;
                add(item, cluster);
                listed.add(new Listed(item, old == null ? null : old.cluster, cluster));
            }
        } else {
            recount(now, result.membership(), newSpace);
            List<@Nullable Long> earlier = before.clustersOf(ids);
            for (String id : ids) {
                Member member = Objects.requireNonNull(members.get(id));
                listed.add(new Listed(member.item, earlier.get(listed.size()), member.cluster));
            }
        }
        counted = result.membership();
        return listed;
    }

    /** Whether the last result was taken in by its changes, and not counted anew. */
    public boolean wasInStep() {
        return inStep;
    }

    /** Of those that are members. */
    public List<Long> clustersOf(List<String> ids) {
        return ids.stream()
                .map(members::get)
                .filter(Objects::nonNull)
                .map(Member::cluster)
                .toList();
    }

    public Centres centres() {
        Map<Long, Centres.Centre> centres = new TreeMap<>();
        groups.forEach((cluster, group) -> centres.put(cluster, group.centre()));
        return new Centres(space, centres);
    }

    /** The ids of a cluster's most typical points, best first; none if there is no such cluster. */
    public List<String> examples(long cluster) {
        Group group = groups.get(cluster);
        List<Batch.Item> sample =
                group == null ? List.of() : group.items.stream().limit(SAMPLE).toList();
        return Arrays.stream(Typical.of(
                        IntStream.range(0, sample.size()).toArray(),
                        at -> sample.get(at).point()))
                .mapToObj(at -> sample.get(at).id())
                .toList();
    }

    private void recount(Snapshot now, Membership membership, Space newSpace) {
        members.clear();
        groups.clear();
        space = newSpace;
        List<@Nullable Long> clusters = membership.clustersOf(now.ids());
        int row = 0;
        for (Batch.Item item : now.since(0)) {
            Long cluster = clusters.get(row++);
            if (cluster != null) {
                add(item, cluster);
            }
        }
    }

    private void add(Batch.Item item, long cluster) {
        members.put(item.id(), new Member(item, cluster));
        if (cluster != Membership.NOISE) {
            groups.computeIfAbsent(cluster, unused -> new Group(item)).count(item, 1);
        }
    }

    private @Nullable Member remove(String id) {
        Member old = members.remove(id);
        if (old != null) {
            groups.computeIfPresent(old.cluster, (cluster, group) -> {
                group.count(old.item, -1);
                return group.items.isEmpty() ? null : group;
            });
        }
        return old;
    }
}
