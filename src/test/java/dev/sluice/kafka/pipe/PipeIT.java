package dev.sluice.kafka.pipe;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.worker.Worker;
import dev.sluice.testing.Http;
import dev.sluice.testing.Messages;
import dev.sluice.testing.PipeOutput;
import dev.sluice.testing.Processes;
import dev.sluice.testing.TestKafka;
import dev.sluice.testing.Tickets;
import dev.sluice.testing.TopicReader;
import dev.sluice.wire.BatchMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PipeIT {
    private final String topic = "t" + UUID.randomUUID();
    private final Tickets tickets = new Tickets(1);
    private final Set<String> ids = new HashSet<>();

    @TempDir
    Path folder;

    private Settings settings;
    private Worker worker;
    private KafkaProducer<byte[], byte[]> producer;

    @BeforeEach
    void start() throws Exception {
        settings = TestKafka.settings(folder, "max.points", "2000");
        worker = TestKafka.startWorker(settings);
        producer = TestKafka.producer(settings);
        try (Admin admin = Admin.create(settings.kafka())) {
            admin.createTopics(List.of(new NewTopic(topic, 3, (short) 1))).all().get();
        }
    }

    @AfterEach
    void stop() {
        producer.close();
        worker.close();
    }

    @Test
    void recordsOfOtherClientsGetRowsThatJoinAndBadOnesHarmNothing() throws Exception {
        Processes.requireOnPath("kcat");
        Plan plan = Plan.of(topic, List.of("embedding"), "body");
        PipeOutput output = new PipeOutput(settings, plan);
        String brokers = settings.text(Setting.BOOTSTRAP_SERVERS);
        Path lines = Files.write(
                folder.resolve("lines"),
                IntStream.range(0, 300)
                        .mapToObj(row -> id("k" + row) + "\t" + tickets.next(row % 3))
                        .toList());
        Processes.output(
                new ProcessBuilder("kcat", "-P", "-b", brokers, "-t", topic, "-K", "\t", "-l", lines.toString()));
        Processes.output(new ProcessBuilder(
                "/usr/bin/python3",
                "-c",
                "import sys, confluent_kafka as k; p = k.Producer({'bootstrap.servers': sys.argv[1]}); p.produce(*sys.argv[2:]); p.flush()",
                brokers,
                topic,
                "{\"schema\":{},\"payload\":" + tickets.next(0) + "}",
                id("connect")));
        send("short", "{\"embedding\":[1,2]}");
        send("nan", tickets.next(0).replaceFirst("\\[[^,]*", "[NaN"));
        send("broken", "{\"embedding\":");
        send(null, tickets.next(0));

        try (Pipe pipe = Pipe.start(plan, settings);
                TopicReader letters =
                        new TopicReader(settings, settings.topics().deadLetters())) {
            output.awaitMembers(ids);
            assertThat(output.table(plan.descriptions())).hasSize(3);
            assertThat(output.table(plan.descriptions()).toString()).contains("parcel", "invoice", "password");
            assertThat(String.join("\n", letters.causes(4)))
                    .hasLineCount(4)
                    .contains("has 2 numbers", "NaN", "neither JSON", "no id");
            assertThat(Http.status(pipe.httpPort(), "/readyz")).isEqualTo(200);
            await().untilAsserted(() -> assertThat(Http.body(pipe.httpPort(), "/metrics"))
                    .containsPattern("sluice_pipe_points.* 301")
                    .containsPattern("sluice_pipe_lag.* 0"));
            assertJoins(plan);

            int rows = output.records(plan.members()).size();
            IntStream.range(0, 60).forEach(row -> send(id("new" + row), tickets.next(3)));
            ids.remove("k7");
            send("k7", null);
            output.awaitMembers(ids);
            await().untilAsserted(() ->
                    assertThat(output.table(plan.events()).toString()).contains("crashes"));
            assertThat(output.records(plan.members()).size() - rows)
                    .as("rows follow the change")
                    .isLessThan(130);
        }
    }

    @Test
    void featuresKeepTheirScalesThroughATakeoverAndAWindow() throws Exception {
        Plan whole = Plan.of(topic, List.of(), null);
        Plan plan = new Plan(
                topic,
                topic,
                topic,
                new Plan.Fields(
                        List.of(), "customer.id", null, null, whole.fields().care(), null, false),
                new Plan.Window(400, 0, null, false),
                Plan.Goal.FIND);
        PipeOutput output = new PipeOutput(settings, plan);
        Random random = new Random(1);
        IntConsumer customer = row -> send(
                "same",
                "{\"customer\":{\"id\":\"%s\",\"age\":%s},\"income\":%s}"
                        .formatted(
                                id("c" + row),
                                30 + row % 2 * 25 + 2 * random.nextGaussian(),
                                40_000 + row / 2 % 2 * 30_000 + 3000 * random.nextGaussian()));
        IntStream.range(0, 400).forEach(customer);

        Pipe first = Pipe.start(plan, settings);
        output.awaitMembers(ids);
        Pipe second = Pipe.start(plan, settings);
        try (second) {
            first.close();
            IntStream.range(400, 500).forEach(customer);
            IntStream.range(0, 100).forEach(row -> ids.remove("c" + row));
            output.awaitMembers(ids);
        }

        assertThat(output.records(plan.events())).hasSize(4);
        try (Pipe other = Pipe.start(whole, settings)) {
            assertThatThrownBy(other::awaitStop).hasMessageContaining("for other columns");
        }
    }

    @Test
    void aWindowOfSecondsGoesByTheRecordsOwnTimes() throws Exception {
        Plan plan = Plan.of(topic, List.of("embedding"), null)
                .with(new Plan.Window(0, Duration.ofMinutes(90).toMillis(), null, false));
        long start = System.currentTimeMillis() - Duration.ofHours(3).toMillis();
        IntConsumer hour = at -> IntStream.range(0, 60)
                .forEach(row -> send(
                        id(at + "-" + row),
                        tickets.next(row % 2),
                        start + Duration.ofHours(at).toMillis()));
        hour.accept(0);
        hour.accept(1);
        PipeOutput output = new PipeOutput(settings, plan);
        Pipe pipe = Pipe.start(plan, settings);
        try (pipe) {
            output.awaitMembers(ids);
            hour.accept(2);
            ids.removeIf(id -> id.startsWith("0-"));
            output.awaitMembers(ids);
        }
        assertThat(output.table(plan.members())).hasSize(120);
    }

    @Test
    void itTouchesNoStreamOfOthersAndARejectedBatchIsSentAgain() throws Exception {
        Plan plan = Plan.of(topic, List.of("embedding"), null);
        IntStream.range(0, 2001).forEach(row -> send(id("t" + row), tickets.next(row % 3)));
        try (SluiceClient client = TestKafka.client(settings)) {
            client.send(Messages.moons(topic, "theirs", 50).build());
            try (Pipe pipe = Pipe.start(plan, settings)) {
                assertThatThrownBy(pipe::awaitStop).hasMessageContaining("did not make");
            }
            assertThat(client.streams()).singleElement().matches(stream -> stream.points() == 50);
            client.send(SluiceClient.batch(topic, BatchMode.DELETE_STREAM).build());
        }
        try (Pipe pipe = Pipe.start(plan, settings)) {
            assertThatThrownBy(pipe::awaitStop).hasMessageContaining("max.points");
        }

        worker.close();
        worker = TestKafka.startWorker(settings.with(Map.of("max.points", "3000")));
        Pipe pipe = Pipe.start(plan, settings);
        try (pipe) {
            new PipeOutput(settings, plan).awaitMembers(ids);
        }
    }

    /** A join finds a row only on its record's own partition, which kcat and Python choose otherwise than Java. */
    private void assertJoins(Plan plan) {
        Set<String> joined = ConcurrentHashMap.newKeySet();
        StreamsBuilder builder = new StreamsBuilder();
        Consumed<String, String> texts = Consumed.with(Serdes.String(), Serdes.String());
        builder.table(topic, texts)
                .join(builder.table(plan.members(), texts), String::concat)
                .toStream()
                .foreach((id, both) -> joined.add(id));
        Properties properties = new Properties();
        properties.putAll(settings.kafka());
        properties.putAll(Map.of(
                "application.id",
                "join" + topic,
                "state.dir",
                folder.resolve("join").toString(),
                "commit.interval.ms",
                100));
        try (KafkaStreams streams = new KafkaStreams(builder.build(), properties)) {
            streams.start();
            await().atMost(Duration.ofMinutes(1)).until(() -> joined.equals(ids));
        }
    }

    private String id(String id) {
        ids.add(id);
        return id;
    }

    private void send(String key, String value) {
        send(key, value, null);
    }

    private void send(String key, String value, Long time) {
        Future<?> unused = producer.send(new ProducerRecord<>(
                topic,
                null,
                time,
                key == null ? null : key.getBytes(UTF_8),
                value == null ? null : value.getBytes(UTF_8)));
        producer.flush();
    }
}
