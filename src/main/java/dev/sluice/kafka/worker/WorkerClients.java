package dev.sluice.kafka.worker;

import dev.sluice.kafka.worker.shared.GroupCommit;
import dev.sluice.kafka.worker.shared.Scheduler;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.apache.kafka.streams.StreamsConfig;

/**
 * Kafka's usual clients, with two changes to how a stream thread polls.
 *
 * <p>A poll is brief while a short solve is under way, so that its result does not wait for {@code poll.ms}. Waking the
 * consumer instead could interrupt a rebalance's callbacks.
 *
 * <p>The work between two polls is bounded by time. No heartbeats are sent during a rebalance, so a thread that stays away for
 * {@code session.timeout.ms} then is fenced. Kafka Streams goes back to polling after half of {@code max.poll.interval.ms}: it is
 * told a short one, and the consumer keeps the true one.
 */
record WorkerClients(Scheduler scheduler, String pollInterval) implements KafkaClientSupplier {
    private static final Duration BRIEF = Duration.ofMillis(1);
    private static final String INTERVAL = "max.poll.interval.ms";

    /** Changes the properties, which Kafka Streams must then be given with these clients. */
    static WorkerClients takeOver(Properties properties, Scheduler scheduler) {
        String interval = WorkerTopology.ofMainConsumer(properties, INTERVAL).orElse("300000");
        properties.put(StreamsConfig.mainConsumerPrefix(INTERVAL), 2 * GroupCommit.LONGEST_POLL_MS);
        return new WorkerClients(scheduler, interval);
    }

    @Override
    public Consumer<byte[], byte[]> getConsumer(Map<String, Object> told) {
        Map<String, Object> config = new HashMap<>(told);
        config.remove(StreamsConfig.mainConsumerPrefix(INTERVAL));
        config.put(INTERVAL, pollInterval);
        return new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer()) {
            @Override
            public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
                return super.poll(timeout.compareTo(BRIEF) > 0 && scheduler.hasResultSoon() ? BRIEF : timeout);
            }
        };
    }

    @Override
    public Consumer<byte[], byte[]> getRestoreConsumer(Map<String, Object> config) {
        return new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    @Override
    public Consumer<byte[], byte[]> getGlobalConsumer(Map<String, Object> config) {
        return getRestoreConsumer(config);
    }

    @Override
    public Producer<byte[], byte[]> getProducer(Map<String, Object> config) {
        return new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
    }

    @Override
    public Admin getAdmin(Map<String, Object> config) {
        return Admin.create(config);
    }
}
