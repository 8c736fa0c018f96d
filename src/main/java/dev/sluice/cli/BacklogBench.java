package dev.sluice.cli;

import dev.sluice.client.SluiceClient;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.Codec;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.worker.Setting;
import dev.sluice.worker.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.function.DoubleSupplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.utils.Utils;

/** A worker process that starts on a backlog of small batches, and then answers lone requests. */
record BacklogBench(Bench bench, Map<String, List<String>> builds) {
    private static final int BATCHES = 20_000;
    private static final int STREAMS = 20;
    private static final int REQUESTS = 300;

    void run() throws IOException, InterruptedException {
        bench.console()
                .print(
                        "A new worker on %,d waiting batches of 10 points, and then lone requests on 200 points",
                        BATCHES);
        bench.console()
                .print(
                        "%-8s %22s %24s %16s",
                        "build", "batches/s from start", "from the first receipt", "request, median");
        for (Map.Entry<String, List<String>> build : builds.entrySet()) {
            Path state = Files.createTempDirectory("sluice-bench-");
            try (LocalStack stack = LocalStack.throwaway()) {
                fill(stack.settings);
                List<String> command = new ArrayList<>(build.getValue());
                command.addAll(List.of(
                        "worker",
                        "--http-port=0",
                        "--state-dir=" + state,
                        "--bootstrap-servers=" + stack.settings.text(Setting.BOOTSTRAP_SERVERS)));
                long began = System.nanoTime();
                Process worker = new ProcessBuilder(command)
                        .redirectErrorStream(true)
                        .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                        .start();
                try {
                    long first = drain(stack.settings, worker);
                    long end = System.nanoTime();
                    bench.console()
                            .print(
                                    "%-8s %22.0f %24.0f %13.1f ms",
                                    build.getKey(),
                                    1e9 * BATCHES / (end - began),
                                    1e9 * BATCHES / (end - first),
                                    1000 * latency(stack.settings));
                } finally {
                    worker.destroy();
                    worker.waitFor();
                }
            } finally {
                Utils.delete(state.toFile());
            }
        }
    }

    private static void fill(Settings settings) {
        try (Admin admin = Admin.create(settings.kafka())) {
            admin.createTopics(settings.topics().all().stream()
                    .map(name -> new NewTopic(name, settings.number(Setting.PARTITIONS), (short) 1))
                    .toList());
        }
        Codec codec = settings.codec();
        String topic = settings.topics().chunks();
        try (KafkaProducer<String, byte[]> producer =
                new KafkaProducer<>(settings.kafka(), new StringSerializer(), new ByteArraySerializer())) {
            for (int i = 0; i < BATCHES; i++) {
                DatasetChunk chunk = SluiceClient.batch("s" + i % STREAMS, BatchMode.UPSERT)
                        .setPoints(SluiceClient.points(HalfMoons.ids(10 * i, 10), HalfMoons.points(10, i)))
                        .setWindowPoints(200)
                        .build();
                Future<?> unused =
                        producer.send(new ProducerRecord<>(topic, chunk.getStreamId(), codec.encode(topic, chunk)));
            }
        }
    }

    /** Waits for every receipt, and returns the time of the first. */
    private static long drain(Settings settings, Process worker) {
        Map<String, Object> properties = settings.kafka();
        properties.putAll(Map.of("isolation.level", "read_committed", "auto.offset.reset", "earliest"));
        try (KafkaConsumer<String, byte[]> consumer =
                new KafkaConsumer<>(properties, new StringDeserializer(), new ByteArrayDeserializer())) {
            consumer.assign(consumer.partitionsFor(settings.topics().receipts()).stream()
                    .map(info -> new TopicPartition(info.topic(), info.partition()))
                    .toList());
            long first = 0;
            for (int receipts = 0; receipts < BATCHES; ) {
                if (!worker.isAlive()) {
                    throw new IllegalStateException("the worker ended with status " + worker.exitValue());
                }
                boolean none = receipts == 0;
                receipts += consumer.poll(Duration.ofMillis(100)).count();
                first = none ? System.nanoTime() : first;
            }
            return first;
        }
    }

    private static double latency(Settings settings) {
        try (SluiceClient client = SettingsFlags.client(settings).connect()) {
            DoubleSupplier ask = () -> Bench.seconds(() -> client.solve(
                    SluiceClient.request("s0").setLambdas(List.of(1.0)).build()));
            Bench.warmUp(ask);
            return Bench.medians(REQUESTS, List.of(ask))[0];
        }
    }
}
