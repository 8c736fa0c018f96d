package dev.sluice.bench;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.cli.demo.LocalStack;
import dev.sluice.client.SluiceClient;
import dev.sluice.data.formats.JsonRows;
import dev.sluice.kafka.pipe.Pipe;
import dev.sluice.kafka.pipe.Plan;
import dev.sluice.kafka.subjects.NamesClient;
import dev.sluice.wire.NameEdit;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringSerializer;

/** A real pipe on the vectors of a labelled set, fed a batch at a time. A record's id is its place in the feed, and each is a millisecond later than the last. */
final class PipedSet implements AutoCloseable {
    private static final int BATCH = 50;
    private static final Duration PATIENCE = Duration.ofMinutes(5);

    /** For each record, its row in the set. */
    final List<Integer> rows = new ArrayList<>();
    /** By record, the first row that it got, and its last. */
    final Map<Integer, JsonNode> first = new HashMap<>();

    final Map<Integer, JsonNode> last = new HashMap<>();
    final List<JsonNode> spikes = new ArrayList<>();

    /** The time of the first record. */
    final long began = System.currentTimeMillis() - Duration.ofHours(1).toMillis();

    private final LocalStack stack;
    private final Plan plan;
    private final float[][] points;
    private final KafkaProducer<String, String> producer;
    private final KafkaConsumer<String, String> consumer;
    private final Pipe pipe;

    PipedSet(LocalStack stack, String topic, float[][] points, int[] backlog, Plan.Window window) throws IOException {
        this.stack = stack;
        this.points = points;
        plan = Plan.of(topic, List.of("embedding"), null).with(window);
        stack.createTopics(List.of(topic), 1);
        producer = new KafkaProducer<>(stack.settings.kafka(), new StringSerializer(), new StringSerializer());
        Arrays.stream(backlog).forEach(this::send);
        producer.flush();
        pipe = Pipe.start(plan, stack.settings);
        consumer = PipeBench.consumer(
                stack,
                Stream.of(plan.members(), plan.spikes())
                        .map(name -> new TopicPartition(name, 0))
                        .toList());
        await(() -> first.size() == backlog.length);
    }

    /** Each batch has its rows before the next is sent. */
    void feed(int[] more) throws IOException {
        for (int from = 0; from < more.length; from += BATCH) {
            Arrays.stream(more, from, Math.min(more.length, from + BATCH)).forEach(this::send);
            producer.flush();
            await(() -> first.containsKey(rows.size() - 1));
        }
    }

    void edit(List<NameEdit> edits, BooleanSupplier shown) throws IOException {
        try (SluiceClient client = stack.settings.client().connect()) {
            new NamesClient(client, plan.stream()).edit(edits);
        }
        await(shown);
    }

    @Override
    public void close() {
        pipe.close();
        producer.close();
        consumer.close();
    }

    private void send(int row) {
        Future<?> unused = producer.send(new ProducerRecord<>(
                plan.topic(),
                0,
                began + rows.size(),
                String.valueOf(rows.size()),
                "{\"embedding\":" + Arrays.toString(points[row]) + "}"));
        rows.add(row);
    }

    private void await(BooleanSupplier done) throws IOException {
        for (long asked = System.nanoTime(); !done.getAsBoolean(); ) {
            if (System.nanoTime() - asked > PATIENCE.toNanos()) {
                throw new IllegalStateException("the pipe's rows did not come");
            }
            for (ConsumerRecord<String, String> record : consumer.poll(Duration.ofMillis(20))) {
                if (record.topic().equals(plan.spikes())) {
                    spikes.add(JsonRows.JSON.readTree(record.value()));
                } else if (record.value() != null) {
                    JsonNode row = JsonRows.JSON.readTree(record.value());
                    first.putIfAbsent(Integer.valueOf(record.key()), row);
                    last.put(Integer.valueOf(record.key()), row);
                }
            }
        }
    }
}
