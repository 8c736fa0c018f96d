package dev.sluice.bench;

import dev.sluice.cli.demo.LocalStack;
import dev.sluice.kafka.pipe.Pipe;
import dev.sluice.kafka.pipe.Plan;
import java.io.IOException;
import java.time.Duration;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Future;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringSerializer;

/** A pipe with a window and kept rows, through ten windows: its heap and its state must not grow, while its members do. */
record SoakBench(Bench bench) {
    private static final int WINDOW = 5000;
    private static final int WINDOWS = 10;
    private static final String TOPIC = "soak";

    void run() throws IOException, InterruptedException {
        float[][] points = Embeddings.points(WINDOW * WINDOWS, 64, 20, 1);
        Plan plan = Plan.of(TOPIC, List.of("embedding"), "body").with(new Plan.Window(WINDOW, 0, null, true));
        try (LocalStack stack = LocalStack.throwaway();
                KafkaProducer<String, String> producer =
                        new KafkaProducer<>(stack.settings.kafka(), new StringSerializer(), new StringSerializer())) {
            stack.startWorker();
            stack.createTopics(List.of(TOPIC), 1);
            bench.console()
                    .print(
                            "%9s %9s %13s %34s",
                            "records", "members", "keys of state", "heap MB, with worker and broker");
            try (Pipe unused = Pipe.start(plan, stack.settings);
                    KafkaConsumer<String, String> members =
                            PipeBench.consumer(stack, List.of(new TopicPartition(plan.members(), 0)));
                    KafkaConsumer<String, String> state = PipeBench.consumer(
                            stack,
                            List.of(new TopicPartition(
                                    stack.settings.topics().prefix() + "pipe." + TOPIC + ".state", 0)))) {
                BitSet rows = new BitSet();
                Set<String> keys = new HashSet<>();
                for (int sent = 0; sent < points.length; ) {
                    for (int end = sent + WINDOW; sent < end; sent++) {
                        Future<?> unusedSend = producer.send(
                                new ProducerRecord<>(TOPIC, String.valueOf(sent), PipeBench.json(sent, points)));
                    }
                    for (long began = System.nanoTime();
                            rows.cardinality() < sent && System.nanoTime() - began < 300e9; ) {
                        members.poll(Duration.ofMillis(100))
                                .forEach(row -> rows.set(Integer.parseInt(row.key()), row.value() != null));
                    }
                    for (int read = 1; read > 0; ) {
                        ConsumerRecords<String, String> records = state.poll(Duration.ofSeconds(1));
                        read = records.count();
                        records.forEach(record -> {
                            boolean unusedChange =
                                    record.value() == null ? keys.remove(record.key()) : keys.add(record.key());
                        });
                    }
                    System.gc();
                    bench.console()
                            .print(
                                    "%,9d %,9d %,13d %34d",
                                    sent,
                                    rows.cardinality(),
                                    keys.size(),
                                    (Runtime.getRuntime().totalMemory()
                                                    - Runtime.getRuntime().freeMemory())
                                            >> 20);
                }
            }
        }
    }
}
