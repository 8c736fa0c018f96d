package dev.sluice.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import dev.sluice.kafka.config.Settings;
import dev.sluice.wire.Codec;
import dev.sluice.wire.Receipt;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** Everything committed to some topics, from their beginning. */
public final class TopicReader implements AutoCloseable {
    private final KafkaConsumer<byte[], byte[]> consumer;
    private final List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
    private final Codec codec;

    public TopicReader(Settings settings, String... topics) {
        Map<String, Object> properties = new HashMap<>(settings.kafka());
        properties.putAll(
                Map.of("isolation.level", "read_committed", "auto.offset.reset", "earliest", "fetch.max.wait.ms", 20));
        consumer = new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
        consumer.assign(Arrays.stream(topics)
                .flatMap(topic -> consumer.partitionsFor(topic).stream())
                .map(info -> new TopicPartition(info.topic(), info.partition()))
                .toList());
        codec = settings.codec();
    }

    /** Reads up to the present end. */
    public List<ConsumerRecord<byte[], byte[]>> records() {
        consumer.endOffsets(consumer.assignment()).forEach((partition, end) -> {
            while (consumer.position(partition) < end) {
                consumer.poll(Duration.ofMillis(20)).forEach(records::add);
            }
        });
        return records;
    }

    public <T extends SpecificRecord> List<T> messages(Class<T> type) {
        return records().stream()
                .map(record -> codec.decode(record.value(), type))
                .toList();
    }

    @Override
    public void close() {
        consumer.close();
    }

    /** Waits for the receipt with this id. */
    public Receipt receipt(String id) {
        return await().atMost(Duration.ofMinutes(2))
                .pollInSameThread()
                .until(
                        () -> messages(Receipt.class).stream()
                                .filter(receipt -> receipt.getId().equals(id))
                                .findFirst(),
                        Optional::isPresent)
                .orElseThrow();
    }

    /** Waits for so many dead letters, and gives their causes. */
    public List<String> causes(int count) {
        await().atMost(Duration.ofMinutes(2))
                .pollInSameThread()
                .until(() -> records().size() >= count);
        return records().stream()
                .map(record ->
                        new String(record.headers().lastHeader("sluice.cause").value(), UTF_8))
                .toList();
    }
}
