package dev.sluice.bench;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.sluice.cli.demo.LocalStack;
import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.pipe.Pipe;
import dev.sluice.kafka.pipe.Plan;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.DoubleSupplier;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** A pipe beside its broker and worker: how soon a record has its row, and how long each build takes for a backlog. */
public record PipeBench(Bench bench, Map<String, List<String>> builds) {
    private static final int DIMENSION = 384;
    private static final int TOPICS = 20;
    private static final int WINDOW = 20_000;
    private static final int TEXTS = 5000;
    private static final int BACKLOG = 100_000;
    private static final int RATE = 50;
    private static final int TRICKLE = 20 * RATE;
    private static final Duration PATIENCE = Duration.ofMinutes(10);

    public void run() throws IOException, InterruptedException {
        float[][] points = Embeddings.points(BACKLOG, DIMENSION, TOPICS, 1);
        try (LocalStack stack = LocalStack.throwaway();
                KafkaProducer<String, String> producer =
                        new KafkaProducer<>(stack.settings.kafka(), new StringSerializer(), new StringSerializer())) {
            stack.createTopics(List.of("live", "texts", "backlog"), 3);
            backlog(stack, producer, points);
            stack.startWorker();
            latency(stack, producer, Plan.of("live", List.of("embedding"), "body"), WINDOW, row -> json(row, points));
            Path file = bench.beside("wide").data().resolve("banking.txt");
            if (Files.exists(file)) {
                List<String> texts = new ArrayList<>(Files.readAllLines(file));
                Collections.shuffle(texts, new Random(1));
                latency(
                        stack,
                        producer,
                        Plan.embedding("texts", "body"),
                        TEXTS,
                        row -> JsonNodeFactory.instance
                                .objectNode()
                                .put("body", texts.get(row))
                                .toString());
            }
        }
    }

    private void latency(
            LocalStack stack,
            KafkaProducer<String, String> producer,
            Plan plan,
            int window,
            IntFunction<String> value) {
        IntStream.range(0, window).forEach(row -> send(producer, plan.topic(), row, value));
        producer.flush();
        try (Pipe unused = Pipe.start(plan.with(new Plan.Window(window, 0, null, false)), stack.settings);
                KafkaConsumer<String, String> members = members(stack, plan.members())) {
            Map<String, Long> seen = new HashMap<>();
            await(members, seen, window);
            long began = System.nanoTime();
            long step = TimeUnit.SECONDS.toNanos(1) / RATE;
            CompletableFuture<Void> sending = CompletableFuture.runAsync(
                    () -> IntStream.range(0, TRICKLE).forEach(at -> {
                        LockSupport.parkNanos(began + at * step - System.nanoTime());
                        send(producer, plan.topic(), window + at, value);
                    }),
                    task -> new Thread(task).start());
            await(members, seen, window + TRICKLE);
            sending.join();
            double[] seconds = IntStream.range(0, TRICKLE)
                    .mapToDouble(at -> (seen.getOrDefault(String.valueOf(window + at), 0L) - began - at * step) / 1e9)
                    .toArray();
            bench.console()
                    .print(
                            "a record's row at %d a second on %,d %s: median %.2f s, 95%% within %.2f s, slowest %.2f s",
                            RATE,
                            window,
                            plan.fields().embed() == null ? "embeddings" : "texts",
                            Bench.quantile(seconds, 0.5),
                            Bench.quantile(seconds, 0.95),
                            Bench.quantile(seconds, 1));
        }
    }

    /** The builds take turns, since the first meets a broker that is not yet warm. */
    private void backlog(LocalStack stack, KafkaProducer<String, String> producer, float[][] points) {
        IntStream.range(0, BACKLOG).forEach(row -> send(producer, "backlog", row, at -> json(at, points)));
        producer.flush();
        List<String> names = List.copyOf(builds.keySet());
        double[] seconds = Bench.medians(
                bench.fewRuns(),
                builds.values().stream()
                        .<DoubleSupplier>map(build -> () -> backlogSeconds(stack, build))
                        .toList());
        for (int at = 0; at < seconds.length; at++) {
            bench.console().print("a backlog of %,d embeddings, %s build: %.1f s", BACKLOG, names.get(at), seconds[at]);
        }
    }

    /** With a new worker that is ready, from the start of the pipe's process to the last row. */
    private static double backlogSeconds(LocalStack stack, List<String> build) {
        String name = UUID.randomUUID().toString();
        Settings settings = stack.settings.with(Map.of(Setting.TOPIC_PREFIX.key(), name + "."));
        try (WorkerProcess worker = WorkerProcess.start(build, settings).ready();
                KafkaConsumer<String, String> members = members(stack, name + ".members")) {
            Process pipe = new ProcessBuilder(CommandBench.with(
                            build,
                            "pipe",
                            "backlog",
                            "--columns=embedding",
                            "--text-column=body",
                            "--into=" + name,
                            "-Xtopic.prefix=" + name + ".",
                            "--bootstrap-servers=" + settings.text(Setting.BOOTSTRAP_SERVERS)))
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .redirectError(worker.command().redirectError())
                    .start();
            try {
                return Bench.seconds(() -> await(members, new HashMap<>(), BACKLOG));
            } finally {
                pipe.destroy();
                pipe.onExit().join();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static String json(int row, float[][] points) {
        return "{\"embedding\": %s, \"body\": \"ticket %d is about subject%d\"}"
                .formatted(Arrays.toString(points[row]), row, row % TOPICS);
    }

    private static void send(KafkaProducer<String, String> producer, String topic, int row, IntFunction<String> value) {
        Future<?> unused = producer.send(new ProducerRecord<>(topic, String.valueOf(row), value.apply(row)));
    }

    private static KafkaConsumer<String, String> members(LocalStack stack, String topic) {
        return consumer(
                stack,
                IntStream.range(0, 3)
                        .mapToObj(partition -> new TopicPartition(topic, partition))
                        .toList());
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
