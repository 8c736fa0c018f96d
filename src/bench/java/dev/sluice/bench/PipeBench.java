package dev.sluice.bench;

import dev.sluice.cli.demo.LocalStack;
import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.pipe.Pipe;
import dev.sluice.kafka.pipe.Plan;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** A pipe beside its broker and worker: how soon a record has its row, and a backlog against the same records as a file. */
public record PipeBench(Bench bench, List<String> launcher) {
    private static final int DIMENSION = 384;
    private static final int TOPICS = 20;
    private static final int WINDOW = 20_000;
    private static final int BACKLOG = 100_000;
    private static final int RATE = 50;
    private static final int TRICKLE = 20 * RATE;
    private static final Duration PATIENCE = Duration.ofMinutes(10);

    public void run() throws IOException, InterruptedException {
        float[][] points = Embeddings.points(BACKLOG, DIMENSION, TOPICS, 1);
        try (LocalStack stack = LocalStack.throwaway();
                KafkaProducer<String, String> producer =
                        new KafkaProducer<>(stack.settings.kafka(), new StringSerializer(), new StringSerializer())) {
            stack.startWorker();
            stack.createTopics(List.of("live", "backlog"), 3);
            latency(stack, producer, points);
            backlog(stack, producer, points);
        }
    }

    private void latency(LocalStack stack, KafkaProducer<String, String> producer, float[][] points) {
        IntStream.range(0, WINDOW).forEach(row -> send(producer, "live", row, points));
        producer.flush();
        Plan whole = Plan.of("live", List.of("embedding"), "body");
        try (Pipe unused = Pipe.start(
                        new Plan(
                                "live",
                                "live",
                                "live",
                                whole.fields(),
                                new Plan.Window(WINDOW, 0, null, false),
                                Plan.Goal.FIND),
                        stack.settings);
                KafkaConsumer<String, String> members = members(stack, whole)) {
            Map<String, Long> seen = new HashMap<>();
            await(members, seen, WINDOW);
            long began = System.nanoTime();
            long step = TimeUnit.SECONDS.toNanos(1) / RATE;
            CompletableFuture<Void> sending = CompletableFuture.runAsync(
                    () -> IntStream.range(0, TRICKLE).forEach(at -> {
                        LockSupport.parkNanos(began + at * step - System.nanoTime());
                        send(producer, "live", WINDOW + at, points);
                    }),
                    task -> new Thread(task).start());
            await(members, seen, WINDOW + TRICKLE);
            sending.join();
            double[] seconds = IntStream.range(0, TRICKLE)
                    .mapToDouble(at -> (seen.getOrDefault(String.valueOf(WINDOW + at), 0L) - began - at * step) / 1e9)
                    .toArray();
            bench.console()
                    .print(
                            "a record's row at %d a second on %,d x %d: median %.2f s, 95%% within %.2f s, slowest %.2f s",
                            RATE,
                            WINDOW,
                            DIMENSION,
                            Bench.quantile(seconds, 0.5),
                            Bench.quantile(seconds, 0.95),
                            Bench.quantile(seconds, 1));
        }
    }

    private void backlog(LocalStack stack, KafkaProducer<String, String> producer, float[][] points)
            throws IOException {
        Path file = stack.directory.resolve("backlog.jsonl");
        try (Writer out = Files.newBufferedWriter(file)) {
            for (int row = 0; row < BACKLOG; row++) {
                out.write(send(producer, "backlog", row, points) + "\n");
            }
        }
        producer.flush();
        Plan plan = Plan.of("backlog", List.of("embedding"), "body");
        double piped = Bench.seconds(() -> {
            try (Pipe unused = Pipe.start(plan, stack.settings);
                    KafkaConsumer<String, String> members = members(stack, plan)) {
                await(members, new HashMap<>(), BACKLOG);
            }
        });
        String broker = "--bootstrap-servers=" + stack.settings.text(Setting.BOOTSTRAP_SERVERS);
        double filed = CommandBench.seconds(CommandBench.with(
                        launcher, "send", file.toString(), "--columns=embedding", "--stream=file", broker))
                + CommandBench.seconds(
                        CommandBench.with(launcher, "request", "--find", "--json", "--stream=file", broker));
        bench.console()
                .print(
                        "a backlog of %,d: piped %.1f s, as a file %.1f s, ratio %.2f",
                        BACKLOG, piped, filed, piped / filed);
    }

    private static String send(KafkaProducer<String, String> producer, String topic, int row, float[][] points) {
        String json = "{\"embedding\": %s, \"body\": \"ticket %d is about subject%d\"}"
                .formatted(Arrays.toString(points[row]), row, row % TOPICS);
        Future<?> unused = producer.send(new ProducerRecord<>(topic, String.valueOf(row), json));
        return json;
    }

    private static KafkaConsumer<String, String> members(LocalStack stack, Plan plan) {
 return consumer(stack, IntStream.range(0, 3).mapToObj(partition -> new TopicPartition(plan.members(), partition)).toList());
}

static KafkaConsumer<String, String> consumer(LocalStack stack, List<TopicPartition> partitions) {
        Map<String, Object> properties = new HashMap<>(stack.settings.kafka());
        properties.putAll(Map.of(
                "isolation.level",
                "read_committed",
                "auto.offset.reset",
                "earliest",
                "allow.auto.create.topics",
                false));
        KafkaConsumer<String, String> consumer =
                new KafkaConsumer<>(properties, new StringDeserializer(), new StringDeserializer());
        consumer.assign(partitions);
        return consumer;
    }

    /** Notes when each id first has a row. */
    private static void await(KafkaConsumer<String, String> members, Map<String, Long> seen, int count) {
        for (long began = System.nanoTime(); seen.size() < count; ) {
            if (System.nanoTime() - began > PATIENCE.toNanos()) {
                throw new IllegalStateException("only " + seen.size() + " of " + count + " rows came");
            }
            members.poll(Duration.ofMillis(100)).forEach(row -> seen.putIfAbsent(row.key(), System.nanoTime()));
        }
    }
}
