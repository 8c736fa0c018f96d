package dev.sluice.worker.task;

import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.LambdaRequest;
import dev.sluice.worker.input.Address;
import dev.sluice.worker.input.Rejection;
import dev.sluice.worker.shared.Audit;
import dev.sluice.worker.shared.GroupCommit;
import dev.sluice.worker.shared.Timers;
import dev.sluice.worker.state.Store;
import dev.sluice.worker.state.StoredValues;
import java.time.Duration;
import java.util.Optional;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * The streams of one partition. Nothing here solves: a solve that outlasted the transaction timeout would be replayed
 * forever. Messages only change the store, and a punctuator hands out solves and publishes what they find.
 */
public final class StreamProcessor extends ContextualProcessor<String, byte[], String, Outgoing> {
    private final Services services;
    private final Timers timers = new Timers();
    private @Nullable Life life;

    private record Life(PartitionState task, Batches batches, Requests requests) {}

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
        Requests requests = new Requests(task);
        Batches batches = new Batches(task, requests);
        life = new Life(task, batches, requests);
        // That is once for each poll, and before its commit, so that a solve runs while its request is being committed.
        timers.every(context, Duration.ofMillis(1), () -> {
            requests.advance();
            store.writeTally();
        });
        timers.every(context, Duration.ofSeconds(1), () -> {
            batches.expireOverdue();
            requests.expireOverdue();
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
        Address address = Address.of(routed.message());
        Optional<Rejection> flaw = address.flaw(services.settings());
        if (flaw.isPresent()) {
            current.task.receipts.refuse(address, flaw.get());
        } else if (routed.message() instanceof DatasetChunk chunk) {
            current.batches.accept(chunk, routed.time(), record.timestamp());
        } else {
            current.requests.accept((LambdaRequest) routed.message(), routed.time());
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
