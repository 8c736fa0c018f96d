package dev.sluice.kafka.worker.task;

import dev.sluice.kafka.worker.input.Rejection;
import dev.sluice.kafka.worker.state.Key;
import dev.sluice.kafka.worker.state.MembershipLogs;
import dev.sluice.kafka.worker.state.PointLog;
import dev.sluice.kafka.worker.state.Rewrites;
import dev.sluice.kafka.worker.state.Store;
import dev.sluice.kafka.worker.state.StreamCache;
import dev.sluice.kafka.worker.state.StreamClock;
import dev.sluice.kafka.worker.state.StreamHeader;
import org.apache.kafka.streams.processor.api.ProcessorContext;

/** One life of one Kafka Streams task: its state, and its share of the worker's cache and counts. */
final class PartitionState {
    final Services services;
    final Store store;
    final Outbox outbox;
    final Receipts receipts;
    final PointLog points;
    final Rewrites rewrites;
    final MembershipLogs tracks;
    final StreamClock clock;

    private int streams;
    private long waitingBytes;

    PartitionState(Services services, ProcessorContext<String, Outgoing> context, Store store) {
        this.services = services;
        this.store = store;
        outbox = new Outbox(context);
        receipts = new Receipts(store, outbox, services);
        points = new PointLog(store);
        rewrites = new Rewrites(store, points);
        tracks = new MembershipLogs(store);
        clock = new StreamClock(store);
        streams = store.scan(Key.Kind.HEAD.key(), StreamHeader.class).size();
        services.streams().addAndGet(streams);
    }

    StreamCache.Entry cached(String stream) {
        return services.cache().get(this, stream);
    }

    void cache(String stream, StreamCache.Entry entry) {
        services.cache().put(this, stream, entry);
    }

    void countStreams(int change) {
        streams += change;
        services.streams().addAndGet(change);
    }

    /** Counts the heap that a waiting request or an unfinished batch takes, or gives back. */
    void countWaiting(long bytes) {
        waitingBytes += bytes;
        services.waitingBytes().addAndGet(bytes);
    }

    /** Limits for each stream do not bound what all of them hold together. */
    void checkRoomToWait(String what) {
        if (services.waitingBytes().get() > services.settings().waitingBytes()) {
            throw new Rejection(
                    Rejection.Code.TOO_LARGE,
                    what
                            + " cannot wait: requests and unfinished batches fill a tenth of the worker's heap; raise it, or add workers");
        }
    }

    void close() {
        countWaiting(-waitingBytes);
        countStreams(-streams);
        services.cache().dropIf(this::equals);
    }
}
