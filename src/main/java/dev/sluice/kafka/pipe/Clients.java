package dev.sluice.kafka.pipe;

import dev.sluice.kafka.config.Settings;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** A pipe's Kafka clients. None makes a topic, commits an offset, or moves to another offset unasked. */
record Clients(Settings settings) {
    static final Duration POLL = Duration.ofMillis(10);

    KafkaConsumer<byte[], byte[]> consumer() {
        Map<String, Object> properties = properties();
        properties.putAll(Map.of(
                "isolation.level",
                "read_committed",
                "auto.offset.reset",
                "none",
                "enable.auto.commit",
                false,
                "allow.auto.create.topics",
                false));
        return new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    KafkaProducer<byte[], byte[]> producer(String transactionalId, int batchBytes) {
        Map<String, Object> properties = properties();
        properties.putIfAbsent("batch.size", batchBytes);
        properties.put("transactional.id", transactionalId);
        return new KafkaProducer<>(properties, new ByteArraySerializer(), new ByteArraySerializer());
    }

    /** Hands over the partitions' records from their beginning up to their present end. */
    static void readAll(
            KafkaConsumer<byte[], byte[]> consumer,
            List<TopicPartition> partitions,
            Consumer<ConsumerRecord<byte[], byte[]>> each) {
        consumer.assign(partitions);
        consumer.seekToBeginning(partitions);
        readUpTo(consumer, consumer.endOffsets(partitions), each);
    }

    /** From where the consumer stands. Some later records may come too. */
    static void readUpTo(
            KafkaConsumer<byte[], byte[]> consumer,
            Map<TopicPartition, Long> ends,
            Consumer<ConsumerRecord<byte[], byte[]>> each) {
        ends.forEach((partition, end) -> {
            while (consumer.position(partition) < end) {
                consumer.poll(POLL).forEach(each);
            }
        });
    }

    /** A client says goodbye only on a thread that is not interrupted, and an interrupt has done its work by then. */
    static void close(KafkaConsumer<byte[], byte[]> consumer) {
        Thread.interrupted();
        consumer.close(CloseOptions.timeout(Duration.ofMillis(200)));
    }

    private Map<String, Object> properties() {
        Map<String, Object> properties = new HashMap<>(Map.of(
                "linger.ms",
                2,
                "retry.backoff.ms",
                5,
                "fetch.max.wait.ms",
                50,
                "max.poll.records",
                2000,
                "fetch.max.bytes",
                8 << 20));
        properties.putAll(settings.kafka());
        return properties;
    }
}
