package dev.sluice.worker;

import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.LambdaRequest;
import java.time.Duration;
import java.util.Objects;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * The streams of one partition. Nothing here solves: a solve that outlasted the transaction timeout would be replayed
 * forever. Messages only change the store, and a punctuator hands out solves and publishes what they find.
 */
final class StreamProcessor implements Processor<String, byte[], String, Outgoing> {
    private final Services services;
    private @Nullable Life life;

    private record Life(Task task, Batches batches, Requests requests) {}

    StreamProcessor(Services services) {
        this.services = services;
    }

    @Override
    public void init(ProcessorContext<String, Outgoing> context) {
        Task task = new Task(services, context);
        Requests requests = new Requests(task);
        Batches batches = new Batches(task, requests);
        life = new Life(task, batches, requests);
        Duration tick = Duration.ofMillis(services.settings().number(Setting.POLL_MS));
        context.schedule(tick, PunctuationType.WALL_CLOCK_TIME, now -> requests.advance());
        context.schedule(Duration.ofSeconds(1), PunctuationType.WALL_CLOCK_TIME, now -> {
            batches.expireOverdue();
            requests.expireOverdue();
            task.receipts.forgetOld();
        });
    }

    @Override
    public void process(Record<String, byte[]> record) {
        Life current = Objects.requireNonNull(life);
        StoredValues.Routed routed = StoredValues.fromRouted(record.value());
        if (routed.message() instanceof DatasetChunk chunk) {
            current.batches.accept(chunk, routed.time());
        } else {
            current.requests.accept((LambdaRequest) routed.message(), routed.time());
        }
    }

    @Override
    public void close() {
        if (life != null) {
            life.requests.abandon();
            life.task.close();
            life = null;
        }
    }
}
