package dev.sluice.kafka.pipe;

import dev.sluice.wire.ClusterEvent;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Turns a standing request's updates into rows of members, clusters and events. */
final class Tables {
    private static final int NEWS_KEPT = 300;

    private final Attempt.Context context;
    private final Ledger ledger;
    private final Points points;
    private final Rows rows;
    private final Descriptions descriptions;
    private final Spikes spikes;
    /** By the stream's version, the batch that made it. */
    private final NavigableMap<Long, Long> batches = new TreeMap<>();

    private long solvedVersion;

    Tables(Attempt.Context context, Ledger ledger, Points points, Rows rows, boolean hasWords, boolean writesSpikes) {
        this.context = context;
        this.ledger = ledger;
        this.points = points;
        this.rows = rows;
        descriptions = new Descriptions(
                ledger,
                id -> hasWords ? Optional.ofNullable(points.get(id)).map(Ledger.Origin::text) : Optional.empty());
        spikes = new Spikes(context.status(), ledger, points, descriptions, rows, writesSpikes);
    }

    long bytes() {
        return points.bytes();
    }

    /** The last batch has made this version. */
    void applied(long version, boolean updatesCome) {
        long batch = ledger.progress().batches;
        batches.put(version, batch);
        settle();
        if (!updatesCome) {
            forget(origin -> origin.left() != null && origin.batch() <= batch);
        }
    }

    /** A snapshot is compared with the tables, so that it too writes only what differs. */
    void apply(Update update) {
        boolean first = update.snapshot() && ledger.members.all().isEmpty();
        List<ClusterEvent> events = update.snapshot() ? Overlaps.events(ledger, update.points()) : update.events();
        Set<String> left =
                new HashSet<>(update.snapshot() ? ledger.members.all().keySet() : update.removed());
        update.points().forEach(point -> left.remove(point.id()));
        left.forEach(this::remove);
        update.points().forEach(point -> place(point, update.names(), update.snapshot()));
        descriptions.refresh(update.themes());
        Map<Long, Ledger.About> told = new HashMap<>();
        Set<Long> clusters = new TreeSet<>(descriptions.clusters());
        ledger.clusters.all().keySet().forEach(cluster -> clusters.add(Long.valueOf(cluster)));
        clusters.forEach(cluster -> told.put(cluster, describe(cluster, update)));
        for (ClusterEvent event : events) {
            Ledger.About about = told.getOrDefault(event.getCluster(), Ledger.About.NOTHING);
            rows.event(event, about);
            if (!first) {
                keep(event.getKind().name(), event.getCluster(), event.getOther(), about);
            }
        }
        if (first && !events.isEmpty()) {
            keep("FOUND", -1, null, new Ledger.About(events.size(), List.of(), List.of(), null, null, List.of()));
        }
        spikes.examine();
        solvedVersion = update.version();
        settle();
        rows.outbox().onCommit(() -> {});
    }

    /** Gives the cluster's row, or for one that is retired its last. */
    private Ledger.About describe(long cluster, Update update) {
        Ledger.About before = ledger.clusters.get(String.valueOf(cluster));
        Ledger.About last = Objects.requireNonNullElse(before, Ledger.About.NOTHING);
        Ledger.About now = descriptions.of(
                cluster,
                update.examples().getOrDefault(cluster, last.examples()),
                update.names().get(cluster));
        if (!Objects.equals(before, now)) {
            ledger.clusters.put(String.valueOf(cluster), now);
            rows.cluster(cluster, now);
        }
        if (now != null && !Objects.equals(now.name(), last.name())) {
            for (String id : descriptions.members(cluster)) {
                Ledger.Member member = Objects.requireNonNull(ledger.members.get(id));
                write(
                        id,
                        member,
                        member.ownName()
                                ? member
                                : new Ledger.Member(cluster, now.name(), false, member.confidence(), member.time()));
            }
        }
        ledger.progress().nextCluster = Math.max(ledger.progress().nextCluster, cluster + 1);
        return now != null ? now : last;
    }

    private void keep(String kind, long cluster, @Nullable Long other, Ledger.About about) {
        long number = ledger.progress().news++;
        ledger.news.put(
                String.valueOf(number % NEWS_KEPT),
                new Ledger.News(number, kind, cluster, other, about, System.currentTimeMillis()));
    }

    private void place(Update.Placed point, Map<Long, String> names, boolean snapshot) {
        String id = point.id();
        Ledger.Origin origin = points.get(id);
        if (origin == null) {
            // Someone else has sent it to the stream.
            long order = ++ledger.progress().records;
            origin = new Ledger.Origin(
                    null,
                    null,
                    rows.partitionOf(id),
                    null,
                    null,
                    ledger.progress().batches,
                    ledger.progress().clock,
                    order,
                    order,
                    null);
            points.put(id, origin);
        }
        Ledger.Member before = ledger.members.get(id);
        write(
                id,
                before,
                new Ledger.Member(
                        point.cluster(),
                        point.name() != null ? point.name() : names.get(point.cluster()),
                        point.name() != null,
                        point.confidence() != null || before == null ? point.confidence() : before.confidence(),
                        origin.time()));
        if (before == null || before.cluster() != point.cluster()) {
            descriptions.move(id, before == null ? null : before.cluster(), point.cluster());
        } else if (!snapshot && point.confidence() != null) {
            // It was sent again, perhaps with another text.
            descriptions.move(id, null, point.cluster());
        }
        if (origin.left() == null) {
            points.unsettled.remove(id);
        }
    }

    /** Another confidence alone is no reason to write a row. */
    private void write(String id, Ledger.@Nullable Member before, Ledger.Member now) {
        if (before == null
                || before.cluster() != now.cluster()
                || !Objects.equals(before.name(), now.name())
                || !Objects.equals(before.time(), now.time())
                || (before.confidence() == null && now.confidence() != null)) {
            ledger.members.put(id, now);
            rows.member(id, points.get(id), now);
        } else {
            ledger.members.put(
                    id,
                    new Ledger.Member(
                            before.cluster(), before.name(), now.ownName(), before.confidence(), before.time()));
        }
    }

    private void remove(String id) {
        Ledger.Member before = ledger.members.get(id);
        Ledger.Origin origin = points.get(id);
        if (before == null) {
            return;
        }
        ledger.members.put(id, null);
        descriptions.move(id, before.cluster(), null);
        if (!context.plan().window().keepRows() || origin == null || origin.left() == Ledger.Left.DELETED) {
            rows.member(id, origin, null);
        }
        if (origin != null) {
            points.unsettled.add(id);
        }
    }

    /** Forgets the points that have no row in a result that has seen their batch. */
    private void settle() {
        Map.Entry<Long, Long> solved = batches.floorEntry(solvedVersion);
        if (solved != null) {
            batches.headMap(solved.getKey()).clear();
            forget(origin -> origin.batch() <= solved.getValue());
        }
    }

    private void forget(Predicate<Ledger.Origin> gone) {
        for (String id : List.copyOf(points.unsettled)) {
            Ledger.Origin origin = Objects.requireNonNull(points.get(id));
            if (ledger.members.get(id) == null && gone.test(origin)) {
                points.put(id, null);
                if (origin.left() == null && origin.batch() > ledger.progress().staleBatch) {
                    context.status()
                            .warn(
                                    "absent",
                                    "The stream does not have the point '" + id
                                            + "', which was sent to it: someone else deleted it, or its record is gone");
                }
            }
        }
    }
}
