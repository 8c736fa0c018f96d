package dev.sluice.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.utils.Utils;

/**
 * Reads one stream's share of the output topics. That is one partition of each, where Kafka's default partitioner puts
 * the stream's name. The others are kept paused at the same moment, in case the workers put it elsewhere.
 */
final class Inbox implements AutoCloseable {
    private final KafkaConsumer<String, byte[]> consumer;

    /** By topic, the partitions that are assigned. */
    private final Map<String, Integer> counts = new HashMap<>();

    Inbox(Map<String, Object> kafka) {
        // A fetch that waits at the broker holds up the next call's request for offsets.
        Map<String, Object> properties = new HashMap<>(Map.of("fetch.max.wait.ms", 10));
        properties.putAll(kafka);
        properties.putAll(Map.of("isolation.level", "read_committed", "enable.auto.commit", false));
        consumer = new KafkaConsumer<>(properties, new StringDeserializer(), new ByteArrayDeserializer());
    }

    /** From now on, reads these topics from their present end. */
    void listen(String stream, List<String> topics) {
        counts.clear();
        topics.forEach(topic -> counts.put(topic, consumer.partitionsFor(topic).size()));
        List<TopicPartition> partitions = assign();
        consumer.seekToEnd(partitions);
        partitions.forEach(consumer::position);
        int hash = hash(stream);
        consumer.resume(partitions);
        consumer.pause(partitions.stream()
                .filter(partition -> partition.partition() != hash % counts.getOrDefault(partition.topic(), 1))
                .toList());
    }

    /** A name that Kafka's default partitioner puts on this partition of so many. */
    static String nameOn(int partition, int partitions) {
        return IntStream.iterate(0, number -> number + 1)
                .mapToObj(number -> "partition " + number)
                .filter(name -> hash(name) % partitions == partition)
                .findFirst()
                .orElseThrow();
    }

    private static int hash(String stream) {
        return Utils.toPositive(Utils.murmur2(stream.getBytes(UTF_8)));
    }

    Set<String> topics() {
        return Set.copyOf(counts.keySet());
    }

    /** Reads every partition, from where it stood at {@link #listen}. */
    void widen() {
        consumer.resume(consumer.paused());
    }

    /** More partitions move a stream. The new ones are read from their beginning. */
    void grow(String topic, int count) {
        int known = counts.getOrDefault(topic, count);
        if (count > known) {
            counts.put(topic, count);
            assign();
            consumer.seekToBeginning(IntStream.range(known, count)
                    .mapToObj(added -> new TopicPartition(topic, added))
                    .toList());
            widen();
        }
    }

    Iterable<ConsumerRecord<String, byte[]>> poll(Duration wait) {
        return consumer.poll(wait);
    }

    @Override
    public void close() {
        consumer.close(CloseOptions.timeout(Duration.ofMillis(200)));
    }

    private List<TopicPartition> assign() {
        List<TopicPartition> partitions = new ArrayList<>();
        counts.forEach((topic, count) ->
                IntStream.range(0, count).forEach(partition -> partitions.add(new TopicPartition(topic, partition))));
        consumer.assign(partitions);
        return partitions;
    }
}
