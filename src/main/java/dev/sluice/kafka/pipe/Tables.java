package dev.sluice.kafka.pipe;

import dev.sluice.kafka.dataset.Membership;
import dev.sluice.wire.ClusterEvent;
import dev.sluice.wire.ClusterUpdate;
import dev.sluice.wire.EventKind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a standing request's updates into rows of members, clusters and events. */
final class Tables {
    private static final Ledger.About NOTHING = new Ledger.About(0, List.of(), List.of());

    private final Ledger ledger;
    private final Rows rows;
    private final boolean keyIsId;
    private final Descriptions descriptions;
    /** Points that were sent and have no row: those on their way, and those that left before any result had them. */
    private final Set<String> unplaced = new HashSet<>();
    /** By the stream's version, the batch that made it. */
    private final NavigableMap<Long, Long> batches = new TreeMap<>();

    Tables(Ledger ledger, Rows rows) {
        this.ledger = ledger;
        this.rows = rows;
        keyIsId = rows.plan().fields().idColumn() == null;
        descriptions = new Descriptions(ledger.origins);
        ledger.members.all().forEach((id, cluster) -> descriptions.move(id, null, cluster));
        ledger.origins.all().keySet().stream()
                .filter(id -> ledger.members.get(id) == null)
                .forEach(unplaced::add);
    }

    void arrived(String id, Ledger.Origin origin) {
        Ledger.Origin before = ledger.origins.get(id);
        Long cluster = ledger.members.get(id);
        ledger.origins.put(id, origin);
        if (cluster == null) {
            unplaced.add(id);
        } else if (keyIsId
                && before != null
                && (before.partition() != origin.partition() || !Arrays.equals(before.key(), origin.key()))) {
            rows.member(id, before, null);
            rows.member(id, origin, cluster);
        }
    }

    void applied(long version, long batch) {
        batches.put(version, batch);
    }

    /** One whole update. A snapshot is compared with the tables, so that it too writes only what differs. */
    void apply(List<ClusterUpdate> parts, Map<Long, List<String>> examples) {
        boolean snapshot = parts.get(0).getSnapshot();
        Set<String> left = new HashSet<>(snapshot ? ledger.members.all().keySet() : Set.of());
        Set<Long> touched = new TreeSet<>();
        List<ClusterEvent> events = new ArrayList<>();
        for (ClusterUpdate part : parts) {
            for (int at = 0; at < part.getPointIds().size(); at++) {
                left.remove(part.getPointIds().get(at));
                place(part.getPointIds().get(at), part.getPointClusters().get(at), touched);
            }
            left.addAll(part.getRemovedIds());
            events.addAll(snapshot ? List.of() : part.getEvents());
        }
        left.forEach(id -> place(id, null, touched));
        touched.remove(Membership.NOISE);
        descriptions.refresh();

        Map<Long, Ledger.About> told = new HashMap<>();
        for (long cluster : touched) {
            Ledger.About before = ledger.clusters.get(String.valueOf(cluster));
            Ledger.About now = descriptions.of(
                    cluster,
                    examples.getOrDefault(
                            cluster, Objects.requireNonNullElse(before, NOTHING).examples()));
            if (!Objects.equals(before, now)) {
                ledger.clusters.put(String.valueOf(cluster), now);
                rows.cluster(cluster, now);
            }
            if (snapshot && (before == null) != (now == null)) {
                events.add(new ClusterEvent(now == null ? EventKind.GONE : EventKind.BORN, cluster, null));
            }
            told.put(cluster, now != null ? now : Objects.requireNonNullElse(before, NOTHING));
        }
        events.forEach(event -> rows.event(event, told.getOrDefault(event.getCluster(), NOTHING)));
        forgetThoseGoneBy(parts.get(0).getVersion());
    }

    private void place(String id, @Nullable Long cluster, Set<Long> touched) {
        Long before = ledger.members.get(id);
        if (Objects.equals(before, cluster)) {
            return;
        }
        ledger.members.put(id, cluster);
        rows.member(id, ledger.origins.get(id), cluster);
        descriptions.move(id, before, cluster);
        Stream.of(before, cluster).filter(Objects::nonNull).forEach(touched::add);
        if (cluster == null) {
            unplaced.add(id);
        } else {
            unplaced.remove(id);
        }
    }

    private void forgetThoseGoneBy(long version) {
        Map.Entry<Long, Long> solved = batches.floorEntry(version);
        if (solved == null) {
            return;
        }
        batches.headMap(solved.getKey()).clear();
        for (String id : List.copyOf(unplaced)) {
            Ledger.Origin origin = ledger.origins.get(id);
            if (origin == null || origin.batch() <= solved.getValue()) {
                ledger.origins.put(id, null);
                unplaced.remove(id);
            }
        }
    }
}
