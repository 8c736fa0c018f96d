package dev.sluice.kafka.pipe;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.worker.shared.RecordLimits;
import dev.sluice.wire.Codec;
import dev.sluice.wire.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.jspecify.annotations.Nullable;

/** The records of the next transaction, and the producer that commits them with the ledger's changes. */
final class Outbox implements AutoCloseable {
    static final int SLICE = 20_000;
    private static final int BATCH_BYTES = 256 << 10;

    final Codec codec;

    private final Plan plan;
    private final Topics topics;
    private final RecordLimits limits;
    private final Ledger ledger;
    private final KafkaProducer<byte[], byte[]> producer;
    private final List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    private final List<Runnable> afterCommit = new ArrayList<>();

    Outbox(Plan plan, Settings settings, RecordLimits limits, Ledger ledger) {
        this.plan = plan;
        this.limits = limits;
        topics = settings.topics();
        this.ledger = ledger;
        codec = settings.codec();
        producer = new Clients(settings).producer(plan.group(settings.topics()), BATCH_BYTES);
    }

    void fenceOthers() {
        producer.initTransactions();
    }

    void send(ProducerRecord<byte[], byte[]> record) {
        records.add(record);
    }

    /** Keyed as a client keys it, so that a stream's messages stay in order. */
    void send(String topic, SpecificRecord message) {
        send(new ProducerRecord<>(topic, plan.stream().getBytes(UTF_8), codec.encode(topic, message)));
    }

    /** For what may be counted only once. */
    void onCommit(Runnable count) {
        afterCommit.add(count);
    }

    /** For work that need not be whole, and might outlast a transaction. */
    void commitIfLong() {
        if (records.size() >= SLICE) {
            commit();
        }
    }

    boolean hasWork() {
        return !records.isEmpty() || !afterCommit.isEmpty();
    }

    /** Throws {@link Restart} if a topic refuses a record that can be cut smaller. */
    void commit() {
        records.addAll(ledger.changes());
        AtomicReference<@Nullable ProducerRecord<byte[], byte[]>> refused = new AtomicReference<>();
        try {
            producer.beginTransaction();
            for (ProducerRecord<byte[], byte[]> record : records) {
                // A send that fails makes the commit fail.
                Future<?> unused = producer.send(record, (metadata, failure) -> {
                    if (failure instanceof RecordTooLargeException) {
                        refused.compareAndSet(null, record);
                    }
                });
            }
            producer.commitTransaction();
        } catch (KafkaException e) {
            throw explained(e, refused.get());
        }
        records.clear();
        afterCommit.forEach(Runnable::run);
        afterCommit.clear();
    }

    @Override
    public void close() {
        Thread.interrupted();
        producer.close(Duration.ofSeconds(2));
    }

    private RuntimeException explained(KafkaException failure, @Nullable ProducerRecord<byte[], byte[]> refused) {
        if (refused == null || refused.value() == null) {
            return failure;
        }

        int bytes = refused.value().length;
        boolean canBeCut = List.of(topics.deadLetters(), topics.chunks()).contains(refused.topic())
                && bytes > 1
                && limits.takes(refused.topic(), bytes);
        if (!canBeCut) {
            return new IllegalStateException(RecordLimits.advice("the pipe", bytes, refused.topic()));
        }
        limits.refused(refused.topic(), bytes);
        return new Restart(
                "the topic " + refused.topic() + " refuses a record of " + bytes + " bytes, so they are cut smaller");
    }
}
