package dev.sluice.kafka.worker;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.protocol.HeaderNames;
import dev.sluice.kafka.worker.input.Address;
import dev.sluice.kafka.worker.input.Rejection;
import dev.sluice.kafka.worker.shared.Audit;
import dev.sluice.kafka.worker.shared.GroupCommit;
import dev.sluice.kafka.worker.shared.RecordLimits;
import dev.sluice.kafka.worker.shared.Timers;
import dev.sluice.kafka.worker.state.InternalTopics;
import dev.sluice.kafka.worker.state.Store;
import dev.sluice.kafka.worker.state.StoredValues;
import dev.sluice.kafka.worker.task.Outgoing;
import dev.sluice.kafka.worker.task.Services;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.LambdaRequest;
import dev.sluice.wire.MalformedMessageException;
import dev.sluice.wire.RegistryUnavailableException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one place where input bytes are decoded. Good messages go on, keyed by their stream; the rest are dead letters.
 * While the schema registry is down a message waits in a store, and so does all that follows it, to keep the order.
 */
final class Router extends ContextualProcessor<byte[], byte[], String, Outgoing> {

    /** Stands for the internal topic, in an {@link Outgoing}. */
    static final String ROUTED = "";

    private static final Logger LOG = LoggerFactory.getLogger(Router.class);
    /** The most that framing and defaults add to a message on its way to the internal topic. */
    private static final int ROUTING_BYTES = 200;

    private static final int LARGEST_DEAD_LETTER = 1_000_000;
    private static final long DRAIN_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    private final Services services;
    private final String routedTopic;
    private final Timers timers = new Timers();
    private @Nullable Life life;
    private String lastOutage = "";

    /** A record of the chunks or the requests topic, with those of its headers that can name its schema. */
    @SuppressWarnings("ArrayRecordComponent")
    record Input(
            boolean chunk,
            int partition,
            long offset,
            long time,
            byte @Nullable [] value,
            Map<String, byte[]> headers) {}

    private record Life(Store store, HeldMessages held) {}

    Router(Services services) {
        this.services = services;
        routedTopic = new InternalTopics(services.topics()).routed();
    }

    @Override
    public void init(ProcessorContext<String, Outgoing> context) {
        super.init(context);
        Store store = new Store(context.getStateStore(InternalTopics.WAITING_STORE));
        if (services.audit().passes(context, store, timers)) {
            Life begun = new Life(store, new HeldMessages(store));
            life = begun;
            countWaiting(begun.held.count());
            timers.every(context, Duration.ofMillis(500), () -> drain(begun));
        }
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
        Life current = life;
        if (current == null) {
            throw Audit.discard();
        }
        RecordMetadata origin = context().recordMetadata().orElseThrow();
        Input input = new Input(
                origin.topic().equals(services.topics().chunks()),
                origin.partition(),
                origin.offset(),
                record.timestamp(),
                record.value(),
                HeaderNames.schemaOf(record.headers(), false));
        if (isOversize(input.value)) {
            route(input);
        } else if (current.held.count() > 0 || !route(input)) {
            current.held.add(input);
            current.store.writeTally();
            countWaiting(1);
        }
        GroupCommit.sent(context());
        GroupCommit.processed(context());
    }

    @Override
    public void close() {
        timers.cancel();
        if (life != null) {
            countWaiting(-life.held.count());
            life = null;
        }
    }

    private void drain(Life current) {
        long began = System.nanoTime();
        while (current.held.count() > 0 && System.nanoTime() - began < DRAIN_NANOS && route(current.held.oldest())) {
            current.held.removeOldest();
            countWaiting(-1);
            GroupCommit.sent(context());
        }
        current.store.writeTally();
    }

    /** Returns false if the message must wait. */
    private boolean route(Input input) {
        try {
            if (isOversize(input.value)) {
                deadLetter(input, "the message is larger than max.message.bytes");
            } else {
                Class<? extends SpecificRecord> type = input.chunk ? DatasetChunk.class : LambdaRequest.class;
                forward(input, services.codec().decode(input.value, input.headers, type));
            }
        } catch (MalformedMessageException e) {
            deadLetter(input, String.valueOf(e.getMessage()));
        } catch (RegistryUnavailableException e) {
            if (!lastOutage.equals(e.getMessage())) {
                lastOutage = String.valueOf(e.getMessage());
                LOG.warn("Holding messages back: {}", lastOutage);
            }
            return false;
        }
        lastOutage = "";
        return true;
    }

    private boolean isOversize(byte @Nullable [] value) {
        return value != null && value.length > services.settings().number(Setting.MAX_MESSAGE_BYTES);
    }

    private void forward(Input input, SpecificRecord message) {
        Address address = Address.of(message);
        Optional<Rejection> flaw = address.flaw(services.settings());
        flaw.ifPresent(rejection -> deadLetter(input, String.valueOf(rejection.getMessage())));
        // A flawed address goes on too, because only one task can see to it that all its chunks get one receipt.
        byte[] routed = StoredValues.routed(flaw.isEmpty() ? message : address.emptyMessage(), input.time);
        if (routed.length > services.settings().number(Setting.MAX_MESSAGE_BYTES) + ROUTING_BYTES) {
            deadLetter(input, "the message is larger than max.message.bytes once its coordinates are doubles");
            return;
        }
        String key = flaw.isEmpty() ? address.stream() : Rejection.shortened(address.stream());
        Outgoing onward = new Outgoing(ROUTED, routed);
        if (services.limits().takes(routedTopic, onward.bytes(key))) {
            context().forward(new Record<>(key, onward, context().currentSystemTimeMs()));
        } else {
            deadLetter(input, RecordLimits.advice("the message", onward.bytes(key), routedTopic));
        }
    }

    private void deadLetter(Input input, String cause) {
        byte[] value = Objects.requireNonNullElse(input.value, new byte[0]);
        String topic =
                input.chunk ? services.topics().chunks() : services.topics().requests();
        Headers headers = new RecordHeaders();
        HeaderNames.ofDeadLetter(Rejection.shortened(cause), topic, input.partition, input.offset)
                .forEach(headers::add);
        input.headers.forEach(headers::add);
        int most = services.limits().cut(services.topics().deadLetters(), LARGEST_DEAD_LETTER);
        if (value.length > most) {
            headers.add(HeaderNames.TRUNCATED, String.valueOf(value.length).getBytes(UTF_8));
            value = Arrays.copyOf(value, most);
        }
        services.telemetry().countDeadLetter();
        Outgoing letter = new Outgoing(services.topics().deadLetters(), value);
        context().forward(new Record<>(topic, letter, context().currentSystemTimeMs(), headers));
    }

    private void countWaiting(int change) {

        services.telemetry().waitingForRegistry.addAndGet(change);
    }
}
