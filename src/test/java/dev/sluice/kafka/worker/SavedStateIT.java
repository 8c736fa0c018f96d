package dev.sluice.kafka.worker;

import static dev.sluice.testing.Messages.chunk;
import static dev.sluice.testing.Messages.request;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import dev.sluice.cli.demo.EmbeddedBroker;
import dev.sluice.client.Result;
import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.subjects.Centres;
import dev.sluice.kafka.subjects.LastingThemes;
import dev.sluice.kafka.subjects.Names;
import dev.sluice.kafka.subjects.NamesClient;
import dev.sluice.kafka.worker.state.Key;
import dev.sluice.kafka.worker.state.PointLog;
import dev.sluice.kafka.worker.state.Provenance;
import dev.sluice.kafka.worker.state.Rewrites;
import dev.sluice.kafka.worker.state.Store;
import dev.sluice.kafka.worker.state.StoredNames;
import dev.sluice.kafka.worker.state.StoredValues;
import dev.sluice.kafka.worker.state.StreamCache;
import dev.sluice.kafka.worker.task.Assigner;
import dev.sluice.kafka.worker.task.Deferred;
import dev.sluice.kafka.worker.task.Job;
import dev.sluice.testing.Http;
import dev.sluice.testing.Messages;
import dev.sluice.testing.ReleasedPipes;
import dev.sluice.testing.Samples;
import dev.sluice.testing.SavedTopics;
import dev.sluice.testing.TestKafka;
import dev.sluice.testing.TopicReader;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.Cluster;
import dev.sluice.wire.ClusterEvent;
import dev.sluice.wire.ClusterUpdate;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.EventKind;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.RequestAction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Starts a worker on what an earlier release left on its internal topics. The fixture must never change; a new format
 * gets a fixture of its own, written with -Dfixture=FILE.
 */
class SavedStateIT {
    private static final Path FORMAT_1 = Path.of("src", "test", "resources", "state", "format-1.txt");

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"format-1.txt", "format-2.txt", "format-3.txt", "format-4.txt"})
    void everyFormatOpensWhole(String fixture) throws Exception {
        Settings settings = restore(FORMAT_1.resolveSibling(fixture), "max.solve.attempts", "5");
        try (Worker worker = TestKafka.startWorker(settings);
                SluiceClient client = TestKafka.client(settings);
                KafkaProducer<byte[], byte[]> producer = TestKafka.producer(settings);
                TopicReader receipts =
                        new TopicReader(settings, settings.topics().receipts());
                TopicReader updates =
                        new TopicReader(settings, settings.topics().updates())) {
            awaitReceipts(receipts, "queued", "routed", "held");
            assertThat(Http.body(worker.httpPort(), "/metrics")).contains("sluice_streams 2.0");
            if (!fixture.equals("format-1.txt")) {
                awaitReceipts(receipts, "assigning");
            }
            if (fixture.compareTo("format-3") > 0) {
                awaitReceipts(receipts, "deferred");
            }
            if (fixture.equals("format-4.txt")) {
                assertThat(new NamesClient(client, "s")
                                .lookUp(null, List.of("6", "7", "31"))
                                .details()
                                .names())
                        .containsExactly(null, "odd", "far");
                assertThatThrownBy(() -> client.assign("t", new double[][] {{0, 0}}))
                        .hasMessageContaining("the model 'm'");
            }
            assertThat(client.assign("s", new double[][] {{9, 0}, {0, 0}}).clusterIds())
                    .containsExactly(1L, 0L);
            Result result = client.solve(
                            request("s", "new", 5.0).setOptions(null).build())
                    .get(0);
            assertThat(result.metrics().getWarmStart()).isTrue();
            assertThat(result.assignments().getVersion()).isEqualTo(2);
            assertThat(result.assignments().getClusters())
                    .extracting(Cluster::getId, Cluster::getSize)
                    .containsExactly(tuple(0L, 30), tuple(1L, 20));

            producer.send(new ProducerRecord<>(
                            settings.topics().chunks(),
                            Messages.framed(blob("first", 0, 9, 0).build())))
                    .get();
            producer.send(new ProducerRecord<>(
                            settings.topics().chunks(),
                            Messages.framed(blob("open", 70, 12, 18)
                                    .setIndex(1)
                                    .setCount(2)
                                    .build())))
                    .get();
            awaitReceipts(receipts, "open", "waiting");
            assertThat(receipts.messages(Receipt.class))
                    .noneMatch(receipt -> receipt.getId().equals("first"))
                    .filteredOn(receipt -> receipt.getCode() != null)
                    .as("only the points of another model are refused")
                    .hasSize(fixture.equals("format-4.txt") ? 1 : 0);
            await().untilAsserted(() -> assertThat(updates.messages(ClusterUpdate.class))
                    .singleElement()
                    .satisfies(update -> {
                        assertThat(update.getSequence()).isEqualTo(3);
                        assertThat(update.getEvents()).containsExactly(new ClusterEvent(EventKind.BORN, 2L, null));
                        assertThat(update.getPointIds()).hasSize(24);
                        assertThat(update.getRemovedIds()).hasSize(4);
                    }));
        }
    }

    /** The fixture has two groups of 40 weighted points with named, scaled columns, and a followed find with one result. */
    @Test
    void aFindThatWasFollowedInFormat2GoesOn() throws Exception {
        Settings settings = restore(FORMAT_1.resolveSibling("format-2-find.txt"), "max.solve.attempts", "5");
        Worker worker = TestKafka.startWorker(settings);
        try (worker;
                SluiceClient client = TestKafka.client(settings);
                TopicReader updates =
                        new TopicReader(settings, settings.topics().updates())) {
            assertThat(client.assign("s", List.of("y", "x"), new double[][] {{0, 0}, {9, 9}})
                            .clusterIds())
                    .containsExactly(1L, 0L);
            client.send(chunk("s", "more", BatchMode.UPSERT, 80, new double[][] {{9, 9}})
                    .build());
            await().untilAsserted(() -> assertThat(updates.messages(ClusterUpdate.class))
                    .singleElement()
                    .satisfies(update -> {
                        assertThat(update.getSequence()).isEqualTo(2);
                        assertThat(update.getEvents()).isEmpty();
                        assertThat(update.getPointClusters()).containsExactly(0L);
                    }));
        }
    }

    /** ReleaseCheck wrote the fixture. Its names are the default ones, so it needs a broker of its own. */
    @Test
    void pipesOfFormat1GoOn() throws Exception {
        try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("broker"), 0)) {
            Settings settings = new Settings(Map.of(
                    "bootstrap.servers",
                    broker.bootstrapServers(),
                    "partitions",
                    "1",
                    "http.port",
                    "0",
                    "state.dir",
                    folder.resolve("state").toString()));
            SavedTopics.restore(settings, FORMAT_1.resolveSibling("pipe-1.txt"));
            Worker worker = TestKafka.startWorker(settings);
            try (worker) {
                new ReleasedPipes(settings).goOnToday(folder);
            }
        }
    }

    @Test
    void aSolveThatWorkersKeepDyingOnIsGivenUp() throws Exception {
        Settings settings = restore(FORMAT_1, "max.solve.attempts", "1");
        try (Worker worker = TestKafka.startWorker(settings);
                TopicReader receipts =
                        new TopicReader(settings, settings.topics().receipts())) {
            awaitReceipts(receipts, "queued");
            assertThat(receipts.messages(Receipt.class))
                    .filteredOn(receipt -> receipt.getId().equals("queued"))
                    .singleElement()
                    .satisfies(receipt -> assertThat(receipt.getCause()).contains("max.solve.attempts"));
            assertThat(Http.status(worker.httpPort(), "/healthz")).isEqualTo(200);
        }
    }

    @Test
    void theScenarioCoversEveryKindOfKey() throws IOException {
        List<String> lines = new ArrayList<>();
        try (Rig rig = new Rig(folder)) {
            rig.send(request("s", "standing", 5.0).setOptions(null).setAction(RequestAction.FOLLOW));
            rig.send(blob("first", 0, 30, 0).setWindowPoints(70));
            rig.settle();
            rig.send(blob("second", 30, 20, 9));
            rig.settle();
            rig.send(blob("open", 50, 12, 18).setCount(2));
            rig.send(request("s", "waiting", 5.0).setAfterBatch("open"));
            rig.send(Messages.moons("t", "b", 10)
                    .setWindowMs(60_000L)
                    .setColumns(List.of("x", "y"))
                    .setStandardize(true)
                    .setWeights(Collections.nCopies(10, 2.0)));
            Job queued = new Job(request("t", "queued", 1.0, 2.0).build(), 0, 9);
            queued.attempts = 1;
            Store store = new Store(rig.store());
            queued.write(store);
            Assigner.Stored assigning = new Assigner.Stored("s", "assigning");
            store.put(assigning.key(Key.Kind.ASSIGNING), assigning);
            store.putBlob(
                    assigning.key(Key.Kind.ASSIGN_REQUEST),
                    StoredValues.routed(
                            request("s", "assigning")
                                    .setAssign(List.of(List.of(9.0, 0.0)))
                                    .build(),
                            0));
            new Deferred(store)
                    .add("t", StoredValues.routed(request("t", "deferred", 1.0).build(), 0), 0);
            store.put(Key.Kind.REWRITE.of("t"), new Rewrites.Begun("t", PointLog.newSlot()));
            new Provenance("m", null).write(store, "t");
            Names names = new Names();
            names.clusters.put(1L, new Names.Named(1, "far", new Centres.Centre(new double[] {9, 0}, 1, 20), false));
            names.corrections.put("odd", new Names.Corrections("odd", new double[] {0, 50}, 1));
            names.points.put("7", new Names.Own("7", "odd", true, 2));
            new StoredNames(store, "s").write(names);
            new StoredNames(store, "s").write(new LastingThemes(Map.of(0L, 0L, 1L, 0L), 1, 2), new StreamCache.Entry());
            store.writeTally();
            Set<Byte> kinds = new HashSet<>();
            try (var all = rig.store().all()) {
                all.forEachRemaining(entry -> {
                    kinds.add(entry.key.get()[0]);
                    lines.add(line("state-changelog", entry.key.get(), entry.value));
                });
            }
            assertThat(kinds).hasSameSizeAs(Key.Kind.values());
        }
        byte[] held = Messages.framed(request("t", "held", 1.0).build());
        lines.add(line(
                "waiting-changelog",
                new byte[8],
                StoredValues.json(new HeldMessages.Envelope(false, 0, 0, 0, Map.of()))));
        lines.add(line("waiting-changelog", new byte[16], held));
        lines.add(line("waiting-changelog", Store.TALLY.get(), StoredValues.tally(2)));
        lines.add(line(
                "routed-repartition",
                "t".getBytes(UTF_8),
                StoredValues.routed(request("t", "routed", 1.0).build(), 0)));
        if (System.getProperty("fixture") != null) {
            Files.write(Path.of(System.getProperty("fixture")), lines);
        }
    }

    private Settings restore(Path fixture, String setting, String value) throws Exception {
        // The saved receipts are old, and must not be forgotten before they are tested.
        Settings settings =
                TestKafka.settings(folder, "partitions", "1", "deduplication.hours", "9000000", setting, value);
        String group = settings.topics().workerGroup() + "-";
        try (Admin admin = Admin.create(settings.kafka());
                KafkaProducer<byte[], byte[]> producer = TestKafka.producer(settings)) {
            admin.createTopics(Stream.of("state-changelog", "waiting-changelog", "routed-repartition")
                            .map(name -> new NewTopic(group + name, 1, (short) 1))
                            .toList())
                    .all()
                    .get();
            for (String line : Files.readAllLines(fixture)) {
                String[] parts = line.split(" ", -1);
                producer.send(new ProducerRecord<>(
                                group + parts[0],
                                Base64.getDecoder().decode(parts[1]),
                                Base64.getDecoder().decode(parts[2])))
                        .get();
            }
        }
        return settings;
    }

    private static String line(String topic, byte[] key, byte[] value) {
        return topic + " " + Base64.getEncoder().encodeToString(key) + " "
                + Base64.getEncoder().encodeToString(value);
    }

    private static DatasetChunk.Builder blob(String batch, int firstId, int count, double x) {
        return chunk("s", batch, BatchMode.UPSERT, firstId, Samples.blob(firstId, count, x, 0));
    }

    private static void awaitReceipts(TopicReader receipts, String... ids) {
        await().atMost(Duration.ofMinutes(1))
                .untilAsserted(() -> assertThat(receipts.messages(Receipt.class))
                        .extracting(Receipt::getId)
                        .contains(ids));
    }
}
