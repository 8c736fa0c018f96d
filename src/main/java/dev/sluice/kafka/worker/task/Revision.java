package dev.sluice.kafka.worker.task;

import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.dataset.Batch;
import dev.sluice.kafka.dataset.Dataset;
import dev.sluice.kafka.dataset.Window;
import dev.sluice.kafka.worker.input.Rejection;
import dev.sluice.kafka.worker.input.Validation;
import dev.sluice.kafka.worker.state.Columns;
import dev.sluice.kafka.worker.state.PointLog;
import dev.sluice.kafka.worker.state.StreamCache;
import dev.sluice.kafka.worker.state.StreamHeader;
import dev.sluice.wire.BatchMode;
import java.util.List;
import java.util.Objects;

/** One whole batch taking effect: the stream's next version. */
record Revision(PartitionState task, StreamHeader head, Batches.Unfinished batch) {
    /** A longer batch that must be fitted to the columns stays as it was sent, since one transaction could not rewrite it. */
    private static final int MOST_REWRITTEN_CHUNKS = 32;

    /** A version with the same points. */
    static void withoutChange(PartitionState task, StreamHeader head) {
        Batches.Unfinished none =
                new Batches.Unfinished(head.stream(), "", PointLog.newSlot(), BatchMode.UPSERT, 0, 0, 0, 0, null, null);
        new Revision(task, head, none).apply(Columns.Said.NOTHING, new Batch(List.of(), List.of()), task.outbox.now());
    }

    /** Throws a {@link Rejection} before anything is changed. */
    void apply(Columns.Said said, Batch sent, long arrived) {
        Settings settings = task.services.settings();
        sent.repeatedId().ifPresent(id -> {
            throw Rejection.invalid("point " + Rejection.quote(id) + " is in the batch twice");
        });
        sent.items().stream().limit(1).forEach(item -> Validation.dimension(item, head.dimension(), "the stream has"));
        if (head.version() == 0) {
            int streams = task.services.streams().get();
            Rejection.checkLimit(settings, Setting.MAX_STREAMS, streams + 1, "the worker's number of streams");
        }
        boolean replace = batch.mode() == BatchMode.REPLACE;
        StreamHeader base = replace ? StreamHeader.none(batch.stream()) : head;
        Window window = new Window(
                Objects.requireNonNullElse(batch.windowPoints(), base.window().points()),
                Objects.requireNonNullElse(batch.windowMs(), base.window().millis()));
        StreamCache.Entry cached = task.cached(batch.stream());
        Columns known = Columns.read(task.store, batch.stream(), cached);
        Columns columns =
                replace || (head.points() == 0 && known.equals(Columns.PLAIN)) ? Columns.of(said, sent) : known;
        Batch changes = columns.fit(said, sent);
        // Version 1 of the state may hold a clock from the future.
        long before = Math.min(base.clock(), task.outbox.now());
        long clock = changes.items().stream().mapToLong(Batch.Item::time).reduce(before, Math::max);
        long version = head.version() + 1;
        Dataset dataset = replace ? new Dataset() : task.points.dataset(head, cached);
        // Until the size is known to be allowed, the changed points must not be found in the cache.
        cached.dataset = null;
        dataset.apply(changes, window, clock, version);
        int dimension = dataset.size() == 0 ? 0 : Math.max(batch.dimension(), base.dimension());
        Validation.size(settings, "the stream", dataset.size(), dataset.bytes());

        if (!columns.equals(known)) {
            columns.write(task.store, batch.stream(), cached);
        }
        Assigner.pinResult(task.store, head);
        if (replace) {
            task.rewrites.abandon(batch.stream());
            task.points.clear(batch.stream(), Long.MAX_VALUE);
        }
        int chunks = batch.count();
        boolean raw = !changes.equals(sent) && chunks > MOST_REWRITTEN_CHUNKS;
        if (!raw && !changes.equals(sent)) {
            task.points.deleteChunks(batch.stream(), batch.slot());
            chunks = task.points.putChunks(batch.stream(), batch.slot(), changes);
        } else if (!raw && chunks > 1) {
            task.points.deleteSaid(batch.stream(), batch.slot());
        }
        PointLog.Entry entry = new PointLog.Entry(version, batch.slot(), chunks, window, clock, raw);
        long logged = task.points.append(batch.stream(), entry, base.logged(), changes.size());
        boolean fresh = replace || dataset.size() == 0;
        StreamHeader.Solved solved = head.solved();
        StreamHeader next = new StreamHeader(
                batch.stream(),
                version,
                fresh ? version : head.replacedAt(),
                dataset.size(),
                dimension,
                window,
                clock,
                logged,
                fresh ? new StreamHeader.Solved(solved.nextClusterId(), null, solved.lastTrack()) : solved);
        next.write(task.store);
        task.rewrites.consider(next, dataset);
        task.clock.applied(batch.stream(), window, arrived);
        cached.dataset = dataset.size() == 0 ? new Dataset() : dataset;
        if (fresh) {
            cached.results.clear();
        }
        task.cache(batch.stream(), cached);
        task.countStreams(head.version() == 0 ? 1 : 0);
        task.services.telemetry().countPoints(changes.items().size());
    }
}
