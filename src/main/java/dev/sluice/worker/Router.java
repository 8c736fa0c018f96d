package dev.sluice.worker;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.LambdaRequest;
import dev.sluice.wire.MalformedMessageException;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.ReceiptSubject;
import dev.sluice.wire.RegistryUnavailableException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one place where input bytes are decoded. Good messages go on, keyed by their stream; the rest are dead letters.
 * While the schema registry is down a message waits in a store, and so does all that follows it, to keep the order.
 */
final class Router extends ContextualProcessor<byte[], byte[], String, Outgoing> {
    static final String STORE = "waiting";
    /** Stands for the internal topic, in an {@link Outgoing}. */
    static final String ROUTED = "";

    private static final Logger LOG = LoggerFactory.getLogger(Router.class);
    private static final int LARGEST_DEAD_LETTER = 1_000_000;
    private static final long DRAIN_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    private final Services services;
    private long nextSlot;
    private int waiting;

    /** A record of the chunks or the requests topic, in the form in which it waits. */
    @SuppressWarnings("ArrayRecordComponent")
    record Input(boolean chunk, int partition, long offset, long time, byte @Nullable [] value) {}

    Router(Services services) {
        this.services = services;
    }

    @Override
    public void init(ProcessorContext<String, Outgoing> context) {
        super.init(context);
        try (KeyValueIterator<Bytes, byte[]> all = store().all()) {
            all.forEachRemaining(entry -> {
                nextSlot = ByteBuffer.wrap(entry.key.get()).getLong() + 1;
                countWaiting(1);
            });
        }
        context.schedule(Duration.ofMillis(500), PunctuationType.WALL_CLOCK_TIME, now -> drain());
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
        RecordMetadata origin = context().recordMetadata().orElseThrow();
        Input input = new Input(
                origin.topic().equals(services.topics().chunks()),
                origin.partition(),
                origin.offset(),
                record.timestamp(),
                record.value());
        context().commit();
        if (isOversize(input)) {
            route(input);
        } else if (waiting > 0 || !route(input)) {
            store().put(Bytes.wrap(ByteBuffer.allocate(8).putLong(nextSlot++).array()), StoredValues.json(input));
            countWaiting(1);
        }
    }

    @Override
    public void close() {
        countWaiting(-waiting);
    }

    private void drain() {
        if (waiting == 0) {
            return;
        }
        long began = System.nanoTime();
        try (KeyValueIterator<Bytes, byte[]> all = store().all()) {
            while (all.hasNext() && System.nanoTime() - began < DRAIN_NANOS) {
                KeyValue<Bytes, byte[]> entry = all.next();
                if (!route(StoredValues.fromJson(entry.value, Input.class))) {
                    break;
                }
                store().delete(entry.key);
                countWaiting(-1);
                context().commit();
            }
        }
    }

    /** Returns false if the message must wait. */
    private boolean route(Input input) {
        try {
            if (isOversize(input)) {
                deadLetter(input, "the message is larger than max.message.bytes");
            } else if (input.chunk) {
                DatasetChunk chunk = services.codec().decode(input.value, DatasetChunk.class);
                forward(input, chunk, chunk.getStreamId(), ReceiptSubject.BATCH, chunk.getBatchId());
            } else {
                LambdaRequest request = services.codec().decode(input.value, LambdaRequest.class);
                forward(input, request, request.getStreamId(), ReceiptSubject.REQUEST, request.getRequestId());
            }
        } catch (MalformedMessageException e) {
            deadLetter(input, String.valueOf(e.getMessage()));
        } catch (RegistryUnavailableException e) {
            if (waiting == 0) {
                LOG.warn("Holding messages back: {}", e.getMessage());
            }
            return false;
        }
        return true;
    }

    private boolean isOversize(Input input) {
        return input.value != null && input.value.length > services.settings().number(Setting.MAX_MESSAGE_BYTES);
    }

    private void forward(Input input, SpecificRecord message, String stream, ReceiptSubject subject, String id) {
        try {
            Validation.id(services.settings(), "streamId", stream);
            Validation.id(services.settings(), subject == ReceiptSubject.BATCH ? "batchId" : "requestId", id);
        } catch (Rejection rejection) {
            // No stream can own this message, so the receipt comes from here.
            Receipt receipt =
                    Receipts.rejected(Rejection.shortened(stream), subject, Rejection.shortened(id), rejection);
            services.telemetry().count(receipt);
            context()
                    .forward(new Record<>(
                            receipt.getStreamId(),
                            services.encode(services.topics().receipts(), receipt),
                            context().currentSystemTimeMs()));
            deadLetter(input, String.valueOf(rejection.getMessage()));
            return;
        }
        context()
                .forward(new Record<>(
                        stream,
                        new Outgoing(ROUTED, StoredValues.routed(message, input.time)),
                        context().currentSystemTimeMs()));
    }

    private void deadLetter(Input input, String cause) {
        byte[] value = Objects.requireNonNullElse(input.value, new byte[0]);
        String topic =
                input.chunk ? services.topics().chunks() : services.topics().requests();
        Headers headers = new RecordHeaders()
                .add("sluice.cause", Rejection.shortened(cause).getBytes(UTF_8))
                .add("sluice.topic", topic.getBytes(UTF_8))
                .add("sluice.partition", String.valueOf(input.partition).getBytes(UTF_8))
                .add("sluice.offset", String.valueOf(input.offset).getBytes(UTF_8));
        if (value.length > LARGEST_DEAD_LETTER) {
            headers.add("sluice.truncated.from", String.valueOf(value.length).getBytes(UTF_8));
            value = Arrays.copyOf(value, LARGEST_DEAD_LETTER);
        }
        services.telemetry().countDeadLetter();
        Outgoing letter = new Outgoing(services.topics().deadLetters(), value);
        context().forward(new Record<>(topic, letter, context().currentSystemTimeMs(), headers));
    }

    private void countWaiting(int change) {
        waiting += change;
        services.telemetry().waitingForRegistry.addAndGet(change);
    }

    private KeyValueStore<Bytes, byte[]> store() {
        return context().getStateStore(STORE);
    }
}
