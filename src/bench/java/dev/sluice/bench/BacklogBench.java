package dev.sluice.bench;

import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.cli.demo.LocalStack;
import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.Codec;
import dev.sluice.wire.DatasetChunk;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.function.DoubleSupplier;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** Worker processes of this build and an older one: how they drain a backlog, and how they answer a lone request. */
public record BacklogBench(Bench bench, Map<String, List<String>> builds) {
    private static final int BATCHES = 20_000;
    private static final int STREAMS = 20;
    private static final int REQUESTS = 200;

    public void backlog() throws IOException {
        bench.console().print("A new worker on %,d waiting batches of 10 points", BATCHES);
        bench.console().print("%-8s %22s %24s", "build", "batches/s from start", "from the first receipt");
        for (Map.Entry<String, List<String>> build : builds.entrySet()) {
            try (LocalStack stack = LocalStack.throwaway()) {
                fill(stack);
                long began = System.nanoTime();
                try (WorkerProcess worker = WorkerProcess.start(build.getValue(), stack.settings)) {
                    long first = drain(stack.settings, worker.process());
                    long end = System.nanoTime();
                    bench.console()
                            .print(
                                    "%-8s %22.0f %24.0f",
                                    build.getKey(), 1e9 * BATCHES / (end - began), 1e9 * BATCHES / (end - first));
                }
            }
        }
    }

    /** The builds run side by side on one broker, and take turns. */
    public void loneRequests() throws IOException {
        SideBySide.run(builds, this::loneRequests);
    }

    private void loneRequests(List<Settings> deployments) {
        List<SluiceClient> clients = new ArrayList<>();
        try {
            for (Settings own : deployments) {
                SluiceClient client =
                        own.client().workerWait(Duration.ofMinutes(1)).connect();
                clients.add(client);
                client.send(SluiceClient.batch("s", BatchMode.REPLACE)
                        .setPoints(SluiceClient.points(HalfMoons.ids(0, 200), HalfMoons.points(200, 1)))
                        .build());
            }
            List<DoubleSupplier> asks = clients.stream()
                    .<DoubleSupplier>map(client -> () -> Bench.seconds(() -> client.solve(
                            SluiceClient.request("s").setLambdas(List.of(1.0)).build())))
                    .toList();
            double[] unused = Bench.medians(REQUESTS, asks);
            double[] medians = Bench.medians(REQUESTS, asks);
            int next = 0;
            for (String build : builds.keySet()) {
                bench.console()
                        .print(
                                "%-8s answers a lone request on 200 points in %.1f ms at the median",
                                build, 1000 * medians[next++]);
            }
        } finally {
            clients.forEach(SluiceClient::close);
        }
    }

    private static void fill(LocalStack stack) {
        Settings settings = stack.settings;
        stack.createTopics(settings.topics().all(), settings.number(Setting.PARTITIONS));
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
}
