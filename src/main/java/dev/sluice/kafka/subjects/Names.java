package dev.sluice.kafka.subjects;

import dev.sluice.kafka.dataset.Batch;
import dev.sluice.kafka.dataset.Succession;
import dev.sluice.kafka.protocol.TrackedMap;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A stream's names. A point has its own name, if it was corrected or resembles points that were, and otherwise its cluster's. Names
 * keep the place in space where they were given, and so outlast the points and the clusters that had them.
 */
public final class Names {
    public static final int LONGEST = 100;
    public static final int MOST = 1000;

    /** A new cluster whose mean lies within this share of a named one's spread is the same subject. */
    private static final double SAME_SUBJECT = 0.5;
    /** A named cluster's place is stored anew once its mean has moved by this share of its spread. */
    private static final double MOVED = 0.15;

    private static final int RETIRED_PER_NAME = 16;

    public final TrackedMap<Long, Named> clusters = new TrackedMap<>();
    public final TrackedMap<String, Corrections> corrections = new TrackedMap<>();
    public final TrackedMap<String, Own> points = new TrackedMap<>();

    /** False once none can be, which spares each update a walk through the points. */
    boolean hasUntoldEdits = true;

    /** A cluster's name and place. Stored. */
    public record Named(long cluster, String name, Centres.Centre centre, boolean retired) {}

    /** The mean of all points that were corrected to a name, also of those that have left since. Stored. */
    @SuppressWarnings("ArrayRecordComponent")
    public record Corrections(String name, double[] mean, int count) {}

    /**
     * A point's own name. Stored.
     *
     * @param name null from when it was removed until an update has said so
     * @param version that of the edit that set it, or 0
     */
    public record Own(String id, @Nullable String name, boolean corrected, long version) {}

    public boolean isEmpty() {
        return clusters.all().isEmpty()
                && corrections.all().isEmpty()
                && points.all().isEmpty();
    }

    public SortedSet<String> all() {
        SortedSet<String> all = new TreeSet<>(corrections.all().keySet());
        clusters.all().values().forEach(named -> all.add(named.name));
        return all;
    }

    /** For each named cluster a number, which is the same where the name is. */
    public Map<Long, Integer> numbered() {
        Map<String, Integer> numbers = new HashMap<>();
        return clusters.all().values().stream()
                .sorted(Comparator.comparingLong(Named::cluster))
                .collect(Collectors.toMap(
                        Named::cluster, named -> numbers.computeIfAbsent(named.name, unused -> numbers.size())));
    }

    public @Nullable String of(String id, @Nullable Long cluster) {
        String own = ownOf(id);
        return own != null || cluster == null ? own : ofCluster(cluster);
    }

    public @Nullable String ownOf(String id) {
        Own own = points.get(id);
        return own == null ? null : own.name;
    }

    public @Nullable String ofCluster(long cluster) {
        Named named = clusters.get(cluster);
        return named == null ? null : named.name;
    }

    /** The name that a point would have in this cluster. */
    public @Nullable String ofNew(double[] point, long cluster, Centres centres) {
        String resembled = resembled(point, cluster, centres);
        return resembled != null ? resembled : ofCluster(cluster);
    }

    /** The points whose own names were edited after one version and up to another, for an update that tells of them. */
    public List<String> takeEdited(long after, long upTo) {
        if (!hasUntoldEdits) {
            return List.of();
        }
        List<Own> edited = points.all().values().stream()
                .filter(own -> own.version > after)
                .toList();
        hasUntoldEdits = edited.stream().anyMatch(own -> own.version > upTo);
        List<Own> told = edited.stream().filter(own -> own.version <= upTo).toList();
        told.stream().filter(own -> own.name == null).forEach(own -> points.put(own.id, null));
        return told.stream().map(Own::id).toList();
    }

    /** Hands the names on to the clusters and points of the next result. */
    public void follow(Succession result, List<Census.Listed> listed, Centres centres) {
        if (isEmpty()) {
            return;
        }
        for (Succession.Event event : result.events()) {
            Centres.Centre centre = centres.byCluster().get(event.cluster());
            Named named = clusters.get(event.cluster());
            if (centre != null && named == null) {
                Stream<@Nullable String> earlier = listed.stream()
                        .filter(point -> point.cluster() == event.cluster() && event.kind() == Succession.Kind.SPLIT)
                        .map(point -> beforeSplit(point, centres));
                majority(earlier, centre.size())
                        .or(() -> nameAt(centre))
                        .ifPresent(
                                name -> clusters.put(event.cluster(), new Named(event.cluster(), name, centre, false)));
            }
        }
        List.copyOf(clusters.all().values())
                .forEach(named -> keepUp(named, centres.byCluster().get(named.cluster)));
        result.changes().removedIds().forEach(id -> points.put(id, null));
        listed.forEach(point -> reconsider(point.item(), point.cluster(), centres, 0));
    }

    /** For points of another model, in whose space the old places mean nothing. */
    public void forgetPlaces() {
        List.copyOf(corrections.all().values())
                .forEach(old -> corrections.put(old.name, new Corrections(old.name, new double[0], old.count)));
        List.copyOf(clusters.all().values())
                .forEach(old -> clusters.put(
                        old.cluster,
                        new Named(old.cluster, old.name, new Centres.Centre(new double[0], 0, 0), old.retired)));
    }

    /** Gives a point that was not corrected the name of those that it resembles, or takes that away. An edit gives its version. */
    void reconsider(Batch.Item item, long cluster, Centres centres, long version) {
        Own own = points.get(item.id());
        if (own == null || !own.corrected) {
            String name = resembled(item.point(), cluster, centres);
            if (!Objects.equals(name, own == null ? null : own.name)) {
                points.put(item.id(), name == null && version == 0 ? null : new Own(item.id(), name, false, version));
            }
        }
    }

    /** The name that more than half of so many have. */
    static Optional<String> majority(Stream<@Nullable String> names, int size) {
        Map<String, Integer> counts = new HashMap<>();
        names.forEach(name -> {
            if (name != null) {
                counts.merge(name, 1, Integer::sum);
            }
        });
        return counts.entrySet().stream()
                .filter(name -> 2 * name.getValue() > size)
                .map(Map.Entry::getKey)
                .findAny();
    }

    /** The name that a point would get in the cluster that it leaves. It may have come before the corrections that it resembles. */
    private @Nullable String beforeSplit(Census.Listed point, Centres centres) {
        Named parent = point.before() == null ? null : clusters.get(point.before());
        String id = point.item().id();
        return parent == null || ownOf(id) != null
                ? of(id, point.before())
                : Objects.requireNonNullElse(
                        resembled(centres.space().place(point.item().point()), parent.cluster, parent.centre),
                        parent.name);
    }

    /** Another name than its cluster's, if the point is nearer to that name's corrections, or to a retired cluster of that name. */
    private @Nullable String resembled(double[] point, long cluster, Centres centres) {
        Centres.Centre own = centres.byCluster().get(cluster);
        return own == null ? null : resembled(centres.space().place(point), cluster, own);
    }

    private @Nullable String resembled(double[] placed, long cluster, Centres.Centre own) {
        double least = Centres.remoteness(placed, own.mean());
        String nearest = null;
        for (Corrections corrected : corrections.all().values()) {
            double remoteness = Centres.remoteness(placed, corrected.mean);
            nearest = remoteness < least ? corrected.name : nearest;
            least = Math.min(least, remoteness);
        }
        for (Named named : clusters.all().values()) {
            double remoteness = named.retired ? Centres.remoteness(placed, named.centre.mean()) : least;
            nearest = remoteness < least ? named.name : nearest;
            least = Math.min(least, remoteness);
        }
        return Objects.equals(nearest, ofCluster(cluster)) ? null : nearest;
    }

    private Optional<String> nameAt(Centres.Centre centre) {
        return clusters.all().values().stream()
                .filter(named -> named.centre.offset(centre) <= SAME_SUBJECT)
                .min(Comparator.comparingDouble(named -> named.centre.offset(centre)))
                .map(Named::name);
    }

    /** The last few points of a cluster that fades are no good sample, so they do not move its place. */
    private void keepUp(Named named, Centres.@Nullable Centre now) {
        if (now != null
                && (named.retired || (2 * now.size() >= named.centre.size() && named.centre.offset(now) > MOVED))) {
            Centres.Centre moved =
                    new Centres.Centre(now.mean(), now.spread(), Math.max(now.size(), named.centre.size()));
            clusters.put(named.cluster, new Named(named.cluster, named.name, moved, false));
        } else if (now == null && !named.retired) {
            clusters.put(named.cluster, new Named(named.cluster, named.name, named.centre, true));
            clusters.all().values().stream()
                    .filter(other -> other.retired && other.name.equals(named.name))
                    .sorted(Comparator.comparingInt(other -> -other.centre.size()))
                    .skip(RETIRED_PER_NAME)
                    .toList()
                    .forEach(other -> clusters.put(other.cluster, null));
        }
    }
}
