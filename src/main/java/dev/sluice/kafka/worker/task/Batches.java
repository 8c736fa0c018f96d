package dev.sluice.kafka.worker.task;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.cluster.Options;
import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.dataset.Batch;
import dev.sluice.kafka.dataset.Dataset;
import dev.sluice.kafka.protocol.HeaderNames;
import dev.sluice.kafka.worker.input.Rejection;
import dev.sluice.kafka.worker.input.Validation;
import dev.sluice.kafka.worker.shared.SolveMemory;
import dev.sluice.kafka.worker.state.Columns;
import dev.sluice.kafka.worker.state.Key;
import dev.sluice.kafka.worker.state.PointLog;
import dev.sluice.kafka.worker.state.Provenance;
import dev.sluice.kafka.worker.state.StreamHeader;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.ReceiptOutcome;
import dev.sluice.wire.ReceiptSubject;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** Collects chunks, and applies each batch all at once when its last one is in. */
final class Batches {
    private final PartitionState task;
    private final Settings settings;
    private final Requests requests;
    private final Loader loader;
    /**
     * By stream and batch, when an unfinished batch expires. Not stored: after an outage its other chunks may be waiting
     * on the topic, so a new owner gives it the full time again.
     */
    private final Map<String, Map<String, Long>> deadlines = new HashMap<>();

    /** A batch that is still arriving. Stored. */
    record Unfinished(
            String stream,
            String id,
            String slot,
            BatchMode mode,
            int count,
            int received,
            long changes,
            int dimension,
            @Nullable Integer windowPoints,
            @Nullable Long windowMs) {

        static Unfinished before(DatasetChunk chunk) {
            return new Unfinished(
                    chunk.getStreamId(),
                    chunk.getBatchId(),
                    PointLog.newSlot(),
                    chunk.getMode(),
                    chunk.getCount(),
                    0,
                    0,
                    0,
                    null,
                    null);
        }

        Unfinished plus(DatasetChunk chunk, Batch part) {
            agreed("count", count, chunk.getCount());
            agreed("mode", mode, chunk.getMode());
            part.items().stream().limit(1).forEach(item -> Validation.dimension(item, dimension, "its batch has"));
            return new Unfinished(
                    stream,
                    id,
                    slot,
                    mode,
                    count,
                    received + 1,
                    changes + part.size(),
                    part.items().isEmpty() ? dimension : part.items().get(0).dimension(),
                    agreed("windowPoints", windowPoints, chunk.getWindowPoints()),
                    agreed("windowMs", windowMs, chunk.getWindowMs()));
        }

        /** About the heap that its deadline takes. */
        long bytes() {
            return 300 + 2L * (stream.length() + id.length());
        }

        Key key() {
            return Key.Kind.UNFINISHED.of(stream).and(id);
        }

        private static <T> @Nullable T agreed(String field, @Nullable T known, @Nullable T given) {
            if (known != null && given != null && !known.equals(given)) {
                throw Rejection.invalid("the batch's chunks disagree on " + field + ": " + known + " and " + given);
            }
            return known != null ? known : given;
        }
    }

    Batches(PartitionState task, Requests requests, Loader loader) {
        this.loader = loader;
        this.task = task;
        this.requests = requests;
        settings = task.services.settings();
        task.store.scan(Key.Kind.UNFINISHED.key(), Unfinished.class).forEach(this::renewDeadline);
    }

    void accept(DatasetChunk chunk, long stamped, long arrived) {
        String stream = chunk.getStreamId();
        if (task.receipts
                .outcome(stream, ReceiptSubject.BATCH, chunk.getBatchId())
                .isPresent()) {
            return;
        }
        Unfinished batch = find(stream, chunk.getBatchId());
        batch = batch == null ? Unfinished.before(chunk) : batch;
        try {
            Batch part = Validation.chunk(settings, chunk, task.clock.timeOf(chunk, stamped, arrived));
            if (task.points.hasChunk(stream, batch.slot, chunk.getIndex())) {
                return;
            }
            batch = batch.plus(chunk, part);
            checkLimits(batch, part);
            task.points.putChunk(stream, batch.slot, chunk.getIndex(), part);
            Columns.Said said = Columns.Said.by(chunk);
            if (batch.count > 1 && !said.equals(Columns.Said.NOTHING)) {
                task.points.putSaid(stream, batch.slot, said);
            }
            if (batch.received < batch.count) {
                task.store.put(batch.key(), batch);
                renewDeadline(batch);
                return;
            }
            apply(
                    chunk,
                    batch,
                    batch.count == 1 ? said : task.points.said(stream, batch.slot),
                    batch.count == 1 ? part : loader.whole(stream, batch.slot, batch.count),
                    arrived);
        } catch (Rejection rejection) {
            reject(batch, rejection);
        }
    }

    /** Reads what the chunk will need for a while, and returns whether all of that is in memory. */
    boolean load(DatasetChunk chunk) {
        String stream = chunk.getStreamId();
        Unfinished batch = chunk.getCount() > 1 ? find(stream, chunk.getBatchId()) : null;
        boolean completes = chunk.getCount() == 1 || (batch != null && batch.received + 1 == batch.count);
        return !completes
                || ((chunk.getMode() != BatchMode.UPSERT || loader.hasPoints(stream))
                        && (batch == null || loader.hasChunks(stream, batch.slot, batch.count)));
    }

    /** A stream for which chunks are deferred has no late ones. */
    void expireOverdue(Predicate<String> deferred) {
        long now = task.outbox.now();
        List<Unfinished> overdue = deadlines.entrySet().stream()
                .filter(stream -> !deferred.test(stream.getKey()))
                .flatMap(stream -> stream.getValue().entrySet().stream()
                        .filter(deadline -> deadline.getValue() <= now
                                && task.services.catchUp().hasReached(deadline.getValue()))
                        .map(deadline -> Objects.requireNonNull(find(stream.getKey(), deadline.getKey()))))
                .toList();
        for (Unfinished batch : overdue) {
            String cause = "only %d of its %d chunks came, and no more within %s"
                    .formatted(batch.received, batch.count, Setting.BATCH_TIMEOUT_SECONDS.key());
            reject(batch, new Rejection(Rejection.Code.BATCH_EXPIRED, cause));
        }
    }

    private void checkLimits(Unfinished batch, Batch part) {
        long each = part.items().isEmpty() ? 0 : part.items().get(0).bytes();
        Validation.size(settings, "the batch", batch.changes, batch.changes * each);
        if (batch.received == 1 && batch.count > 1) {
            task.checkRoomToWait("the batch");
            int unfinished = deadlines.getOrDefault(batch.stream, Map.of()).size();
            Rejection.checkLimit(
                    settings,
                    Setting.MAX_UNFINISHED_BATCHES,
                    unfinished + 1,
                    "the stream's number of unfinished batches");
            if (unfinished == 0) {
                Rejection.checkLimit(settings, Setting.MAX_STREAMS, deadlines.size() + 1, "the number of streams");
            }
        }
    }

    private void apply(DatasetChunk last, Unfinished batch, Columns.Said said, Batch changes, long arrived) {
        StreamHeader head = StreamHeader.read(task.store, batch.stream);
        Provenance known = Provenance.read(task.store, batch.stream);
        Provenance next = known.after(last, !changes.items().isEmpty(), head.points() > 0);
        Naming naming = new Naming(task, batch.stream);
        if (batch.mode == BatchMode.DELETE_STREAM) {
            naming.checkNone();
            task.points.deleteChunks(batch.stream, batch.slot);
            forget(batch);
            deleteStream(head);
        } else {
            loader.dropPoints(batch.stream);
            new Revision(task, head, batch).apply(said, changes, arrived);
            forget(batch);
            if (!next.equals(known)) {
                next.write(task.store, batch.stream);
            }
            if (!Objects.equals(next.model(), known.model())) {
                naming.forgetPlaces();
            }
        }
        task.receipts.send(
                Receipts.of(batch.stream, ReceiptSubject.BATCH, batch.id, ReceiptOutcome.APPLIED),
                last.getOwner() == null
                        ? Map.of()
                        : Map.of(
                                HeaderNames.FILL,
                                String.valueOf(fill(batch.stream)).getBytes(UTF_8)));
        requests.batchEnded(batch.stream, batch.id, true);
    }

    /** The largest share of any limit that the stream takes. */
    private double fill(String stream) {
        StreamHeader head = StreamHeader.read(task.store, stream);
        Dataset dataset = task.cached(stream).dataset;
        long bytes = dataset == null ? 4L * head.points() * head.dimension() : dataset.bytes();
        long solve = SolveMemory.estimate(head.points(), head.dimension(), Options.defaults(), true, 0);
        return DoubleStream.of(
                        (double) head.points() / settings.number(Setting.MAX_POINTS),
                        bytes / 0x1p20 / settings.number(Setting.MAX_STREAM_MB),
                        (double) Math.max(solve, 2 * Dataset.estimateBytes(head.points(), bytes))
                                / settings.solveBytes())
                .max()
                .orElseThrow();
    }

    private void deleteStream(StreamHeader head) {
        Rejection deleted = new Rejection(Rejection.Code.STREAM_DELETED, "the stream was deleted");
        requests.streamDeleted(head.stream(), deleted, batch -> find(head.stream(), batch) != null);
        task.store
                .scan(Key.Kind.UNFINISHED.of(head.stream()), Unfinished.class)
                .forEach(other -> reject(other, deleted));
        task.rewrites.abandon(head.stream());
        loader.dropPoints(head.stream());
        for (Key.Kind kind : List.of(
                Key.Kind.HEAD,
                Key.Kind.LOG,
                Key.Kind.CHUNK,
                Key.Kind.TRACK,
                Key.Kind.MEMBERS,
                Key.Kind.ARRIVAL,
                Key.Kind.COLUMNS,
                Key.Kind.RESULT,
                Key.Kind.PROVENANCE,
                Key.Kind.NAME,
                Key.Kind.THEMES)) {
            task.store.deleteAll(kind.of(head.stream()));
        }
        task.services.cache().drop(task, head.stream());
        task.countStreams(head.version() == 0 ? 0 : -1);
    }

    private void reject(Unfinished batch, Rejection rejection) {
        task.points.deleteChunks(batch.stream, batch.slot);
        forget(batch);
        task.receipts.send(Receipts.rejected(batch.stream, ReceiptSubject.BATCH, batch.id, rejection));
        requests.batchEnded(batch.stream, batch.id, false);
    }

    private @Nullable Unfinished find(String stream, String id) {
        return task.store
                .get(Key.Kind.UNFINISHED.of(stream).and(id), Unfinished.class)
                .orElse(null);
    }

    private void renewDeadline(Unfinished batch) {
        long deadline = task.outbox.now() + 1000L * settings.number(Setting.BATCH_TIMEOUT_SECONDS);
        if (deadlines.computeIfAbsent(batch.stream, unused -> new HashMap<>()).put(batch.id, deadline) == null) {
            task.countWaiting(batch.bytes());
        }
    }

    private void forget(Unfinished batch) {
        Map<String, Long> ofStream = deadlines.get(batch.stream);
        if (ofStream != null && ofStream.remove(batch.id) != null) {
            task.store.delete(batch.key());
            task.countWaiting(-batch.bytes());
            deadlines.remove(batch.stream, Map.of());
        }
    }
}
