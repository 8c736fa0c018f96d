package dev.sluice.kafka.pipe;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.kafka.protocol.Chunks;
import dev.sluice.wire.DatasetChunk;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes the next batch of the source's changes and of the points that leave the window, and notes it in the ledger. */
final class Batcher {
    private static final int CHUNK_BYTES = 500_000;
    /** With kept rows a point leaves only once it has had a row, so no more than this may wait for theirs. */
    private static final int MOST_WITHOUT_ROWS = 10_000;

    private final Attempt.Context context;
    private final Plan plan;
    private final Ledger ledger;
    private final Ledger.Progress progress;
    private final Points points;
    private final Rows rows;
    private final Outbox outbox;
    private final DeadLetters letters;
    private final int mostChanges;
    /** The batch's points, and which of them the stream has never had. */
    private final Map<String, Object> batch = new LinkedHashMap<>();

    private final Set<String> fresh = new HashSet<>();
    private boolean sentBacklog;
    private int lastChanges;

    /** Deletions without a receipt are sent again. */
    Batcher(Attempt.Context context, Ledger ledger, Points points, Rows rows, Outbox outbox, int mostChanges) {
        this.context = context;
        this.ledger = ledger;
        this.points = points;
        this.rows = rows;
        this.outbox = outbox;
        this.mostChanges = mostChanges;
        plan = context.plan();
        progress = ledger.progress();
        letters = new DeadLetters(context, outbox);
        if (progress.emptying) {
            dropStale();
        }
        for (String id : List.copyOf(points.unsettled)) {
            Optional.ofNullable(points.get(id)).map(Ledger.Origin::left).ifPresent(why -> points.leave(id, why));
        }
    }

    /** Whether the stream has been sent all that the source held at the start. */
    boolean hasSentBacklog() {
        return sentBacklog;
    }

    int lastChanges() {
        return lastChanges;
    }

    boolean hasWork(Inflow inflow) {
        return (inflow.size() > 0 && mayTake())
                || !points.leaving.isEmpty()
                || mayLeave().isPresent()
                || (!sentBacklog && inflow.hasGivenBacklog());
    }

    /** Gives the batch's id, unless it would be empty and need not be sent. */
    Optional<String> send(Inflow inflow, DatasetChunk.Builder empty, boolean evenIfEmpty) {
        progress.unconfirmed = new HashMap<>();
        progress.batches++;
        trim();
        // A point may push another out of the window, so there must be space for both.
        for (int left = inflow.size(); left > 0 && mayTake() && changes() + 2 <= Math.max(2, mostChanges); left--) {
            take(Objects.requireNonNull(inflow.poll()));
            trim();
        }
        if (inflow.hasGivenBacklog()) {
            dropStale();
            progress.examined = progress.caughtUpAt == 0 ? progress.records : progress.examined;
            progress.caughtUpAt = progress.caughtUpAt == 0
                    ? System.currentTimeMillis()
                    : Math.max(progress.caughtUpAt, inflow.caughtUpAt());
        }
        List<String> deleted = points.leaving.stream()
                .limit(Math.max(1, mostChanges - batch.size()))
                .toList();
        for (String id : deleted) {
            Ledger.Origin origin = Objects.requireNonNull(points.get(id));
            points.put(id, origin.in(progress.batches, origin.left()));
        }
        sentBacklog |= inflow.hasGivenBacklog() && points.leaving.isEmpty();
        lastChanges = batch.size() + deleted.size();
        outbox.onCommit(letters::judge);
        if (lastChanges == 0 && !evenIfEmpty) {
            return Optional.empty();
        }
        DatasetChunk whole = empty.setDeleteIds(deleted).build();
        String topic = context.settings().topics().chunks();
        Chunks.of(whole, batch, context.limits().cut(topic, CHUNK_BYTES)).forEach(chunk -> outbox.send(topic, chunk));
        batch.clear();
        fresh.clear();
        progress.batchId = whole.getBatchId();
        return Optional.of(whole.getBatchId());
    }

    private int changes() {
        return batch.size() + points.leaving.size();
    }

    private boolean mayTake() {
        progress.emptying &= !ledger.origins.all().isEmpty();
        Plan.Window window = plan.window();
        if (progress.emptying) {
            return false;
        }
        return !(window.keepRows() && window.isSet())
                || points.unsettled.size()
                        < (window.points() > 0 ? Math.max(2, window.points() / 2) : MOST_WITHOUT_ROWS);
    }

    private Optional<String> mayLeave() {
        return points.overdue()
                .filter(id -> !plan.window().keepRows() || (ledger.members.get(id) != null && !batch.containsKey(id)));
    }

    private void trim() {
        for (Optional<String> id = mayLeave(); id.isPresent(); id = mayLeave()) {
            remove(id.get(), Ledger.Left.OUT_OF_WINDOW);
        }
    }

    private void dropStale() {
        if (progress.staleBatch >= 0) {
            ledger.origins.all().forEach((id, origin) -> {
                if (origin.left() == null && origin.batch() <= progress.staleBatch) {
                    points.leave(id, Ledger.Left.OUT_OF_WINDOW);
                }
            });
            progress.staleBatch = -1;
        }
    }

    private void take(Change change) {
        String partition = change.at().partition().toString();
        progress.unconfirmed.putIfAbsent(partition, change.at().offset());
        progress.next.put(partition, change.at().next());
        boolean first = change.at().next() > progress.judged.getOrDefault(partition, 0L);
        progress.judged.merge(partition, change.at().next(), Math::max);
        Change meant = change instanceof Change.Put put && put.point() == null && !isLive(put.id())
                ? new Change.Refused(
                        put.at(),
                        new byte[0],
                        "its value is said to be unchanged, but the stream does not have the point '" + put.id() + "'",
                        null)
                : change;
        if (first) {
            letters.note(meant);
        }
        if (meant instanceof Change.Put put) {
            put(put);
        } else if (meant instanceof Change.Delete delete) {
            delete(delete);
        } else if (meant instanceof Change.Refused refused && refused.emptied() != null) {
            delete(refused.emptied());
        }
    }

    private boolean isLive(String id) {
        Ledger.Origin origin = points.get(id);
        return origin != null && origin.left() == null;
    }

    private void put(Change.Put put) {
        String id = put.id();
        Ledger.Origin old = points.get(id);
        Ledger.Origin address = address(id, put.key(), put.at(), old);
        String displaced =
                plan.fields().idColumn() == null || address.key() == null ? null : points.idOf(address.key());
        if (displaced != null && !displaced.equals(id)) {
            points.put(displaced, Objects.requireNonNull(points.get(displaced)).withoutKey());
        }
        // A point that comes again counts as new, also if its value is as before.
        boolean stays = put.point() == null && old != null;
        long order = ++progress.records;
        long time = put.time();
        Ledger.Origin origin = new Ledger.Origin(
                address.key(),
                address.keySchema(),
                address.partition(),
                put.text() == null && old != null ? old.text() : put.text(),
                stays ? Objects.requireNonNull(old).parts() : put.parts().isEmpty() ? null : put.parts(),
                progress.batches,
                time,
                order,
                old == null ? order : old.arrival(),
                null);
        progress.clock = Math.max(progress.clock, time);
        Ledger.Member member = ledger.members.get(id);
        if (old != null && member != null && !rows.place(id, old).equals(rows.place(id, origin))) {
            rows.member(id, old, null);
            rows.member(id, origin, member);
        }
        // No update will tell of a point that stays.
        if (stays && member != null && !Objects.equals(member.time(), time)) {
            Ledger.Member later =
                    new Ledger.Member(member.cluster(), member.name(), member.ownName(), member.confidence(), time);
            ledger.members.put(id, later);
            rows.member(id, origin, later);
        }
        points.put(id, origin);
        if (put.point() != null) {
            batch.remove(id);
            batch.put(id, put.point());
        }
        if (old == null) {
            fresh.add(id);
        }
    }

    private void delete(Change.Delete delete) {
        byte[] key = delete.key().bytes();
        String id = delete.id() != null || key == null ? delete.id() : points.idOf(Points.digest(key));
        if (id == null) {
            return;
        }
        if (progress.keptRows && ledger.members.get(id) == null) {
            // It may have a row from when it was in the window.
            rows.member(id, address(id, delete.key(), delete.at(), points.get(id)), null);
        }
        if (points.get(id) != null) {
            remove(id, Ledger.Left.DELETED);
        }
    }

    /** Where the key is the id, a row goes to its record's own partition, so the two topics join. Otherwise it stays where it first was. */
    private Ledger.Origin address(String id, Change.Key key, Change.At at, Ledger.@Nullable Origin old) {
        byte[] bytes = key.bytes();
        return plan.fields().idColumn() == null
                ? Ledger.Origin.at(
                        Arrays.equals(bytes, id.getBytes(UTF_8)) ? null : bytes,
                        key.schema(),
                        at.partition().partition())
                : Ledger.Origin.at(
                        bytes == null ? null : Points.digest(bytes),
                        null,
                        old == null ? rows.partitionOf(id) : old.partition());
    }

    private void remove(String id, Ledger.Left why) {
        batch.remove(id);
        if (fresh.remove(id)) {
            points.put(id, null);
        } else {
            points.leave(id, why);
        }
    }
}
