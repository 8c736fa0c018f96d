package dev.sluice.kafka.worker.task;

import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.worker.health.Telemetry;
import dev.sluice.kafka.worker.input.Rejection;
import dev.sluice.kafka.worker.shared.Audit;
import dev.sluice.kafka.worker.shared.CatchUp;
import dev.sluice.kafka.worker.shared.RecordLimits;
import dev.sluice.kafka.worker.shared.Reviews;
import dev.sluice.kafka.worker.shared.Roster;
import dev.sluice.kafka.worker.shared.Scheduler;
import dev.sluice.kafka.worker.shared.SolveMemory;
import dev.sluice.kafka.worker.state.StreamCache;
import dev.sluice.wire.Codec;
import dev.sluice.wire.Topics;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.avro.specific.SpecificRecord;

/**
 * What all the tasks of one worker share.
 *
 * @param codec for the public topics
 * @param streams how many streams the worker's tasks hold
 * @param waitingBytes the heap that their pending requests and unfinished batches take
 */
public record Services(
        Settings settings,
        Topics topics,
        Codec codec,
        Scheduler scheduler,
        SolveMemory memory,
        Reviews reviews,
        Audit audit,
        CatchUp catchUp,
        Roster roster,
        RecordLimits limits,
        StreamCache cache,
        Telemetry telemetry,
        AtomicInteger streams,
        AtomicLong waitingBytes) {
    public static Services of(Settings settings) {
        Telemetry telemetry = new Telemetry();
        Services services = new Services(
                settings,
                settings.topics(),
                settings.codec(),
                new Scheduler(settings.solverThreads()),
                new SolveMemory(settings.solveBytes()),
                new Reviews(telemetry),
                new Audit(),
                new CatchUp(),
                new Roster(),
                new RecordLimits(),
                new StreamCache(settings.cacheBytes()),
                telemetry,
                new AtomicInteger(),
                new AtomicLong());
        telemetry.gauge("sluice.solves.running", "Solves on a thread now", services.scheduler()::running);
        telemetry.gauge("sluice.streams", "Streams that this worker owns", services.streams()::get);
        telemetry.gauge("sluice.cache.bytes", "Estimated size of the stream cache", services.cache()::bytes);
        telemetry.gauge("sluice.cache.limit.bytes", "The stream cache's budget", services.settings()::cacheBytes);
        return services;
    }

    /** Throws a {@link Rejection} unless the topics take all these messages of a stream. */
    void checkSizes(String stream, List<Outgoing> messages) {
        for (Outgoing message : messages) {
            if (!takes(stream, message)) {
                throw new Rejection(
                        Rejection.Code.TOO_LARGE,
                        RecordLimits.advice("the answer", message.bytes(stream), message.topic()));
            }
        }
    }

    boolean takes(String stream, Outgoing message) {
        return limits.takes(message.topic(), message.bytes(stream));
    }

    Outgoing encode(String topic, SpecificRecord message) {
        return new Outgoing(topic, codec.encode(topic, message));
    }
}
