package dev.sluice.kafka.worker;

import static dev.sluice.testing.Messages.chunk;
import static dev.sluice.testing.Messages.moons;
import static dev.sluice.testing.Messages.request;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.config.Settings;
import dev.sluice.testing.Http;
import dev.sluice.testing.Messages;
import dev.sluice.testing.TestKafka;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.SieveKind;
import dev.sluice.wire.SolveOptions;
import dev.sluice.wire.SolverKind;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every gauge, against a value that is known. */
public class GaugesIT {
    private static final Semaphore POLLS = new Semaphore(0);

    @TempDir
    Path folder;

    /** Holds the stream thread in its first poll that has records. */
    public static final class Gate implements ConsumerInterceptor<byte[], byte[]> {
        @Override
        public ConsumerRecords<byte[], byte[]> onConsume(ConsumerRecords<byte[], byte[]> records) {
            if (!records.isEmpty()) {
                POLLS.acquireUninterruptibly();
                POLLS.release();
            }
            return records;
        }

        @Override
        public void onCommit(Map<TopicPartition, OffsetAndMetadata> offsets) {}

        @Override
        public void configure(Map<String, ?> configs) {}

        @Override
        public void close() {}
    }

    @Test
    void lagCountsEachWaitingRecordOnce() throws Exception {
        Settings settings = TestKafka.settings(folder, "partitions", "1");
        TestKafka.startWorker(settings).close();
        try (KafkaProducer<byte[], byte[]> producer = TestKafka.producer(settings)) {
            byte[] repeated = Messages.framed(moons("s", "b", 1).build());
            IntStream.range(0, 10_000).forEach(i -> {
                Future<?> unused =
                        producer.send(new ProducerRecord<>(settings.topics().chunks(), repeated));
            });
        }
        try (Worker worker = Worker.start(settings.with(Map.of(
                "kafka.main.consumer.interceptor.classes", Gate.class.getName(), "kafka.max.poll.records", "20")))) {
            try {
                await().atMost(Duration.ofMinutes(1)).until(POLLS::hasQueuedThreads);
                assertThat(gauges(worker)).containsEntry("consumer_lag", 9980.0);
            } finally {
                POLLS.release();
            }
            await().atMost(Duration.ofMinutes(1)).until(() -> gauges(worker).get("consumer_lag") == 0);
        }
    }

    @Test
    void theOthersCountWhatTheyName() throws Exception {
        Settings settings = TestKafka.settings(folder, "cache.mb", "64", "solver.threads", "1");
        try (Worker worker = TestKafka.startWorker(settings);
                SluiceClient client = TestKafka.client(settings)) {
            for (String stream : List.of("a", "b", "deleted")) {
                client.send(chunk(stream, "b", BatchMode.REPLACE, 0, new double[100][1000])
                        .build());
            }
            client.send(SluiceClient.batch("deleted", BatchMode.DELETE_STREAM).build());
            assertThat(gauges(worker).get("cache_bytes"))
                    .as("zeros are kept as floats")
                    .isBetween(2 * 400_000.0, 2 * 440_000.0);

            client.send(moons("large", "b", 50_000).build());
            SolveOptions endless = Messages.paper()
                    .setSolver(SolverKind.AMA)
                    .setSieve(SieveKind.NONE)
                    .setTolerance(1e-14)
                    .build();
            List.of("1", "2", "3")
                    .forEach(id -> client.submit(
                            request("large", id, 5.0).setOptions(endless).build()));
            Map<String, Double> known = Map.of(
                    "streams",
                    3.0,
                    "queue_depth",
                    3.0,
                    "solves_running",
                    1.0,
                    "cache_limit_bytes",
                    64.0 * (1 << 20),
                    "healthy",
                    1.0,
                    "state_replicas",
                    1.0,
                    "registry_waiting",
                    0.0,
                    "reviews_running",
                    0.0,
                    "vector_kernels",
                    0.0);
            await().atMost(Duration.ofMinutes(1))
                    .untilAsserted(() -> assertThat(gauges(worker)).containsAllEntriesOf(known));
            assertThat(gauges(worker).keySet())
                    .filteredOn(name -> !known.containsKey(name))
                    .as("gauges that are checked apart")
                    .containsOnly("cache_bytes", "consumer_lag");

            List.of("3", "2", "1").forEach(id -> client.cancel("large", id));
            await().untilAsserted(() ->
                    assertThat(gauges(worker)).containsEntry("queue_depth", 0.0).containsEntry("solves_running", 0.0));
        }
    }

    private static Map<String, Double> gauges(Worker worker) throws Exception {
        return Pattern.compile("(?m)^# TYPE sluice_(\\w+)(?<!_max) gauge\\n\\S+ (\\S+)$")
                .matcher(Http.body(worker.httpPort(), "/metrics"))
                .results()
                .collect(Collectors.toMap(found -> found.group(1), found -> Double.valueOf(found.group(2))));
    }
}
