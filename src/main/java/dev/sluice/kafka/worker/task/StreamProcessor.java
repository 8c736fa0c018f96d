package dev.sluice.kafka.worker.task;

import dev.sluice.kafka.worker.input.Address;
import dev.sluice.kafka.worker.input.Rejection;
import dev.sluice.kafka.worker.shared.Audit;
import dev.sluice.kafka.worker.shared.GroupCommit;
import dev.sluice.kafka.worker.shared.Timers;
import dev.sluice.kafka.worker.state.Store;
import dev.sluice.kafka.worker.state.StoredValues;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.LambdaRequest;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * The streams of one partition. Nothing here solves: a solve that outlasted the transaction timeout would be replayed
 * forever. Messages only change the store, and a punctuator hands out solves and publishes what they find.
 */
public final class StreamProcessor extends ContextualProcessor<String, byte[], String, Outgoing> {
    private static final long SLICE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private final Services services;
    private final Timers timers = new Timers();
    private @Nullable Life life;

    private record Life(PartitionState task, Batches batches, Requests requests, Loader loader, Deferred deferred) {
        /** Returns false, with nothing changed, if the message must wait for points that are still being read. */
        boolean handle(StoredValues.Routed routed, long arrived) {
            Address address = Address.of(routed.message());
            Optional<Rejection> flaw = address.flaw(task.services.settings());
            if (flaw.isPresent()) {
                task.receipts.refuse(address, flaw.get());
            } else if (routed.message() instanceof DatasetChunk chunk) {
                if (!batches.load(chunk)) {
                    return false;
                }
                batches.accept(chunk, routed.time(), arrived);
                loader.dropChunks(address.stream());
            } else {
                LambdaRequest request = (LambdaRequest) routed.message();
                if (Questions.needsPoints(request) && !loader.hasPoints(address.stream())) {
                    return false;
                }
                requests.accept(request, routed.time());
            }
            return true;
        }

        /** One slice of the first stream that has deferred messages. */
        void catchUp() {
            long began = System.nanoTime();
            for (String stream : deferred.streams()) {
                while (deferred.has(stream) && System.nanoTime() - began < SLICE_NANOS) {
                    Deferred.Message next = deferred.oldest(stream);
                    if (!handle(StoredValues.fromRouted(next.routed()), next.arrived())) {
                        return;
                    }
                    deferred.removeOldest(stream);
                }
            }
        }
    }

    public StreamProcessor(Services services) {
        this.services = services;
    }

    @Override
    public void init(ProcessorContext<String, Outgoing> context) {
        super.init(context);
        Store store = new Store(context.getStateStore(Store.NAME));
        if (!services.audit().passes(context, store, timers)) {
            return;
        }
        PartitionState task = new PartitionState(services, context, store);
        Loader loader = new Loader(task);
        Requests requests = new Requests(task, loader);
        Batches batches = new Batches(task, requests, loader);
        Life begun = new Life(task, batches, requests, loader, new Deferred(store));
        life = begun;
        // That is once for each poll, and before its commit, so that a solve runs while its request is being committed.
        timers.every(context, Duration.ofMillis(1), () -> {
            begun.catchUp();
            requests.advance();
            task.rewrites.advance();
            store.writeTally();
        });
        timers.every(context, Duration.ofSeconds(1), () -> {
            batches.expireOverdue(begun.deferred::has);
            requests.expireOverdue(begun.deferred::has);
            task.rewrites.deleteLeftovers();
            task.receipts.forgetOld();
            store.writeTally();
        });
    }

    @Override
    public void process(Record<String, byte[]> record) {
        Life current = life;
        if (current == null) {
            throw Audit.discard();
        }
        StoredValues.Routed routed = StoredValues.fromRouted(record.value());
        String stream = Address.of(routed.message()).stream();
        if (current.deferred.has(stream) || !current.handle(routed, record.timestamp())) {
            current.deferred.add(stream, record.value(), record.timestamp());
        }
        current.task.store.writeTally();
        GroupCommit.processed(context());
    }

    @Override
    public void close() {
        timers.cancel();
        if (life != null) {
            life.requests.abandon();
            life.task.close();
            life = null;
        }
    }
}
