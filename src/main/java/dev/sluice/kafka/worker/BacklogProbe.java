package dev.sluice.kafka.worker;

import dev.sluice.kafka.worker.state.InternalTopics;
import dev.sluice.kafka.worker.state.Store;
import dev.sluice.kafka.worker.state.StoredValues;
import dev.sluice.kafka.worker.task.Services;
import dev.sluice.wire.Topics;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.function.Predicate;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;

/**
 * Follows one moment through the deployment, for {@link CatchUp}: first the routers must get past all chunks sent by
 * then, next they must hold nothing back for the registry, and last the streams' tasks must get past all that was routed.
 * It calls the brokers only while something is overdue.
 */
final class BacklogProbe implements AutoCloseable {
    private static final Duration TIMEOUT = Duration.ofSeconds(4);
    private static final Duration POLL = Duration.ofMillis(100);

    private final Services services;
    private final Admin admin;
    private @Nullable KafkaConsumer<byte[], byte[]> reader;
    private @Nullable Mark mark;

    /** The offsets that must be passed, on the chunks topic or on the internal one. */
    private record Mark(long time, boolean routed, Map<TopicPartition, Long> ends) {}

    BacklogProbe(Services services, Admin admin) {
        this.services = services;
        this.admin = admin;
        services.catchUp().reached(0);
    }

    void advance(TopicLayout layout) throws ExecutionException, InterruptedException {
        Topics topics = services.topics();
        if (mark == null && services.catchUp().takeWanted()) {
            mark = new Mark(System.currentTimeMillis(), false, ends(layout, topics.chunks()));
        }
        if (mark != null && !mark.routed && isPassed(mark) && holdsNothing(layout)) {
            mark = new Mark(mark.time, true, ends(layout, new InternalTopics(topics).routed()));
        }
        if (mark != null && mark.routed && isPassed(mark)) {
            services.catchUp().reached(mark.time);
            mark = null;
        }
    }

    @Override
    public void close() {
        if (reader != null) {
            reader.close(org.apache.kafka.clients.consumer.CloseOptions.timeout(Duration.ZERO));
        }
    }

    private Map<TopicPartition, Long> ends(TopicLayout layout, String topic)
            throws ExecutionException, InterruptedException {
        Map<TopicPartition, OffsetSpec> asked = new HashMap<>();
        for (int partition = 0; partition < layout.partitions(topic); partition++) {
            asked.put(new TopicPartition(topic, partition), OffsetSpec.latest());
        }
        Map<TopicPartition, Long> ends = new HashMap<>();
        admin.listOffsets(asked).all().get().forEach((partition, end) -> ends.put(partition, end.offset()));
        return ends;
    }

    private boolean isPassed(Mark wanted) throws ExecutionException, InterruptedException {
        Map<TopicPartition, OffsetAndMetadata> committed = admin.listConsumerGroupOffsets(
                        services.topics().workerGroup())
                .partitionsToOffsetAndMetadata()
                .get();
        return wanted.ends.entrySet().stream().allMatch(end -> {
            OffsetAndMetadata done = committed.get(end.getKey());
            // What is left may be transaction markers and aborted records, which no task commits an offset for.
            return readsThrough(end.getKey(), done == null ? 0 : done.offset(), end.getValue(), record -> false);
        });
    }

    /** A router's tally is the last record of each of its transactions, so the changelog's tail has it. */
    private boolean holdsNothing(TopicLayout layout) throws ExecutionException, InterruptedException {
        String changelog = new InternalTopics(services.topics()).waiting();
        for (Map.Entry<TopicPartition, Long> end : ends(layout, changelog).entrySet()) {
            long[] tally = {-1};
            for (long from = end.getValue(), step = 8; tally[0] < 0 && from > 0; step *= 4) {
                from = Math.max(0, from - step);
                boolean read = readsThrough(end.getKey(), from, end.getValue(), record -> {
                    if (Arrays.equals(record.key(), Store.TALLY.get())) {
                        tally[0] = StoredValues.toTally(record.value());
                    }
                    return true;
                });
                if (!read || tally[0] > 0) {
                    return false;
                }
            }
        }
        return true;
    }

    /** Whether the committed records in a range of offsets could all be read in time, and all passed the test. */
    private boolean readsThrough(
            TopicPartition partition, long from, long end, Predicate<ConsumerRecord<byte[], byte[]>> test) {
        if (from >= end) {
            return true;
        }
        KafkaConsumer<byte[], byte[]> consumer = reader();
        consumer.assign(List.of(partition));
        consumer.seek(partition, from);
        long began = System.nanoTime();
        while (consumer.position(partition, TIMEOUT) < end) {
            for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
                if (record.offset() < end && !test.test(record)) {
                    return false;
                }
            }
            if (System.nanoTime() - began > TIMEOUT.toNanos()) {
                return false;
            }
        }
        return true;
    }

    private KafkaConsumer<byte[], byte[]> reader() {
        if (reader == null) {
            Map<String, Object> properties = services.settings().kafka();
            properties.keySet().removeIf(key -> key.startsWith("group."));
            properties.putAll(Map.of(
                    "isolation.level",
                    "read_committed",
                    "auto.offset.reset",
                    "earliest",
                    "enable.auto.commit",
                    false,
                    "fetch.max.wait.ms",
                    10));
            reader = new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
        }
        return reader;
    }
}
