package dev.sluice.kafka.worker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.worker.state.Store;
import dev.sluice.kafka.worker.task.Services;
import dev.sluice.testing.Messages;
import dev.sluice.wire.ClusterAssignments;
import dev.sluice.wire.ClusterUpdate;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.LambdaRequest;
import dev.sluice.wire.Receipt;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.TestInputTopic;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.test.TestRecord;

/** The worker's topology on Kafka's test driver, whose clock the test moves. */
final class Rig implements AutoCloseable {
    final Services services;

    private final TopologyTestDriver driver;
    private final Map<String, List<TestRecord<byte[], byte[]>>> outputs = new HashMap<>();

    Rig(Path folder, String... settings) {
        Map<String, String> values = new HashMap<>(Map.of("state.dir", folder.toString(), "partitions", "1"));
        for (int i = 0; i < settings.length; i += 2) {
            values.put(settings[i], settings[i + 1]);
        }
        services = Services.of(new Settings(values));
        driver = new TopologyTestDriver(WorkerTopology.build(services), WorkerTopology.properties(services.settings()));
    }

    void send(DatasetChunk.Builder chunk) {
        send(chunk, Instant.now());
    }

    void send(DatasetChunk.Builder chunk, Instant time) {
        input("chunks").pipeInput(null, Messages.framed(chunk.build()), time);
    }

    void send(LambdaRequest.Builder request) {
        input("requests").pipeInput(Messages.framed(request.build()));
    }

    TestInputTopic<byte[], byte[]> input(String topic) {
        return driver.createInputTopic("sluice." + topic, new ByteArraySerializer(), new ByteArraySerializer());
    }

    /** As a restart or an eviction does. */
    void forgetCache() {
        services.cache().dropIf(owner -> true);
    }

    void pass(Duration time) {
        driver.advanceWallClockTime(time);
    }

    /** Ticks until no request has work left. */
    void settle() {
        IntStream.range(0, 3).forEach(tick -> pass(Duration.ofMillis(5)));
        await().pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(2))
                .atMost(Duration.ofMinutes(1))
                .until(() -> {
                    pass(Duration.ofMillis(5));
                    return services.telemetry().queued.get() == 0
                            && services.scheduler().running() == 0;
                });
    }

    List<TestRecord<byte[], byte[]>> records(String topic) {
        List<TestRecord<byte[], byte[]>> all = outputs.computeIfAbsent(topic, unused -> new ArrayList<>());
        all.addAll(driver.createOutputTopic("sluice." + topic, new ByteArrayDeserializer(), new ByteArrayDeserializer())
                .readRecordsToList());
        return all;
    }

    <T extends SpecificRecord> List<T> read(String topic, Class<T> type) {
        return records(topic).stream()
                .map(record -> Messages.CODEC.decode(record.value(), type))
                .toList();
    }

    List<Receipt> receipts(String id) {
        return read("receipts", Receipt.class).stream()
                .filter(receipt -> receipt.getId().equals(id))
                .toList();
    }

    /** The one receipt for the id, once all work is done. */
    Receipt receipt(String id) {
        settle();
        assertThat(receipts(id)).hasSize(1);
        return receipts(id).get(0);
    }

    List<ClusterAssignments> assignments() {
        settle();
        return read("assignments", ClusterAssignments.class);
    }

    List<ClusterUpdate> updates() {
        settle();
        return read("updates", ClusterUpdate.class);
    }

    KeyValueStore<Bytes, byte[]> store() {
        return driver.getKeyValueStore(Store.NAME);
    }

    long changelogBytes() {
        return records("worker-state-changelog").stream()
                .mapToLong(record -> record.key().length + (record.value() == null ? 0 : record.value().length))
                .sum();
    }

    @Override
    public void close() {
        driver.close();
        services.scheduler().close();
    }
}
