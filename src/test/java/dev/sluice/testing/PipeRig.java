package dev.sluice.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.pipe.Pipe;
import dev.sluice.kafka.pipe.Plan;
import dev.sluice.kafka.worker.Worker;
import dev.sluice.wire.BatchMode;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;

/** A worker, a source topic of three partitions and a pipe on it, with what an operator can do to them. */
public final class PipeRig implements AutoCloseable {
    public final String topic = "t" + UUID.randomUUID();
    public final Admin admin;

    public Settings settings;
    public Plan plan = Plan.of(topic, List.of("embedding"), "body");
    public Pipe pipe;

    private final Tickets tickets = new Tickets(1);
    private KafkaProducer<byte[], byte[]> producer;
    private Worker worker;

    public PipeRig(Path folder, String... more) throws Exception {
        settings = TestKafka.settings(folder, more);
        worker = TestKafka.startWorker(settings);
        producer = newProducer();
        admin = Admin.create(settings.kafka());
        create(topic, 3, Map.of("message.timestamp.after.max.ms", String.valueOf(Long.MAX_VALUE)));
    }

    /** The pipe's flags, with the field of ids. */
    public void useIdColumn() {
        Plan.Fields old = plan.fields();
        plan = new Plan(
                topic,
                topic,
                topic,
                new Plan.Fields(old.columns(), "id", old.textColumn(), null, old.care(), null, false),
                plan.window(),
                plan.goal());
    }

    public void start() {
        stop();
        pipe = Pipe.start(plan, settings);
    }

    /** Wherever the pipe is in its work, and without a last commit. */
    public void stop() {
        if (pipe != null) {
            pipe.close();
            pipe = null;
        }
    }

    public void stopWorker() {
        worker.close();
    }

    public void startWorker(String... changes) throws InterruptedException {
        worker.close();
        worker = TestKafka.startWorker(changes.length == 0 ? settings : settings.with(Map.of(changes[0], changes[1])));
    }

    public PipeOutput output() {
        return new PipeOutput(settings, plan);
    }

    public String ticket(int subject) {
        return tickets.next(subject);
    }

    /** With further fields, such as {@code "id":"a"}. */
    public String ticket(int subject, String fields) {
        return "{" + fields + "," + tickets.next(subject).substring(1);
    }

    /** Tickets on three subjects, under the ids that it gives. */
    public Set<String> sendTickets(String prefix, int count) {
        Set<String> ids = new HashSet<>();
        for (int row = 0; row < count; row++) {
            ids.add(prefix + row);
            post(null, null, prefix + row, ticket(row % 3));
        }
        producer.flush();
        return ids;
    }

    public void send(String key, String value) {
        post(null, null, key, value);
        producer.flush();
    }

    public void post(Integer partition, Long time, String key, String value) {
        post(new ProducerRecord<>(
                topic,
                partition,
                time,
                key == null ? null : key.getBytes(UTF_8),
                value == null ? null : value.getBytes(UTF_8)));
    }

    public void post(ProducerRecord<byte[], byte[]> record) {
        Future<?> unused = producer.send(record);
    }

    public void flush() {
        producer.flush();
    }

    public void create(String name, int partitions, Map<String, String> config) throws Exception {
        await().ignoreExceptions()
                .untilAsserted(() -> admin.createTopics(
                                List.of(new NewTopic(name, partitions, (short) 1).configs(config)))
                        .all()
                        .get());
        await().ignoreExceptions().until(() -> ends(name).size() == partitions);
    }

    /** A producer that has written to a topic can be stuck on its old sequence numbers once that is made again. */
    public void delete(String name) throws Exception {
        producer.close();
        admin.deleteTopics(List.of(name)).all().get();
        producer = newProducer();
    }

    private KafkaProducer<byte[], byte[]> newProducer() {
        return TestKafka.producer(settings.with(Map.of("kafka.linger.ms", "0", "kafka.max.request.size", "2000000")));
    }

    /** As its retention would. */
    public void expire(String name) throws Exception {
        admin.deleteRecords(ends(name).keySet().stream()
                        .collect(Collectors.toMap(partition -> partition, unused -> RecordsToDelete.beforeOffset(-1))))
                .all()
                .get();
    }

    public Map<TopicPartition, ?> ends(String name) throws Exception {
        int count = admin.describeTopics(List.of(name))
                .allTopicNames()
                .get()
                .get(name)
                .partitions()
                .size();
        return admin.listOffsets(IntStream.range(0, count)
                        .boxed()
                        .collect(Collectors.toMap(at -> new TopicPartition(name, at), unused -> OffsetSpec.latest())))
                .all()
                .get();
    }

    public void withClient(Consumer<SluiceClient> action) {
        try (SluiceClient client = TestKafka.client(settings)) {
            action.accept(client);
        }
    }

    public void deleteStream() {
        withClient(client -> client.send(
                SluiceClient.batch(plan.stream(), BatchMode.DELETE_STREAM).build()));
    }

    public List<String> causes(int count) {
        try (TopicReader letters = new TopicReader(settings, settings.topics().deadLetters())) {
            return letters.causes(count);
        }
    }

    public void awaitMetric(String name, String value) {
        await().atMost(Duration.ofMinutes(1))
                .untilAsserted(() -> assertThat(Http.body(pipe.httpPort(), "/metrics"))
                        .containsPattern("(?m)^" + name + "\\{.*} " + value));
    }

    @Override
    public void close() {
        stop();
        producer.close(Duration.ofSeconds(1));
        admin.close();
        worker.close();
    }
}
