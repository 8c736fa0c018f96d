package dev.sluice.kafka.worker;

import static dev.sluice.testing.Messages.chunk;
import static dev.sluice.testing.Messages.moons;
import static dev.sluice.testing.Messages.request;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import dev.sluice.cli.demo.EmbeddedBroker;
import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.cli.report.Frame;
import dev.sluice.cli.report.Numbering;
import dev.sluice.client.Found;
import dev.sluice.client.Result;
import dev.sluice.client.SluiceClient;
import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Clustering;
import dev.sluice.cluster.Edge;
import dev.sluice.cluster.Goal;
import dev.sluice.cluster.Options;
import dev.sluice.kafka.config.Settings;
import dev.sluice.testing.Http;
import dev.sluice.testing.Messages;
import dev.sluice.testing.Oracle;
import dev.sluice.testing.Samples;
import dev.sluice.testing.TestKafka;
import dev.sluice.testing.TopicReader;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.ClusterAssignments;
import dev.sluice.wire.ClusterUpdate;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.SieveKind;
import dev.sluice.wire.SievingMetrics;
import dev.sluice.wire.SolveOptions;
import dev.sluice.wire.SolveStatus;
import dev.sluice.wire.SolverKind;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WorkerIT {
    @TempDir
    Path folder;

    @Test
    void resultsComeBackCertifiedAndAreWarmAfterARestartWithNoLocalState() throws Exception {
        Settings settings = TestKafka.settings(folder.resolve("first"));
        double[][] points = HalfMoons.points(1500, 1);
        List<Edge> edges = Oracle.edges(points, 10, 0.5);
        ClusterAssignments before;
        try (Worker worker = TestKafka.startWorker(settings);
                SluiceClient client = TestKafka.client(settings)) {
            assertThat(client.send(moons("s", "b", 1500).build()).getVersion()).isOne();
            List<Result> results = client.solve(request("s", "r", 3.0, 1.0, 2.0).build());
            assertThat(results)
                    .extracting(
                            result -> result.assignments().getLambda(),
                            result -> result.metrics().getWarmStart())
                    .containsExactly(tuple(3.0, true), tuple(1.0, false), tuple(2.0, true));
            for (Result result : results) {
                Frame frame = Frame.of(result.assignments(), result.metrics(), Numbering.BY_ID);
                assertThat(frame.summary().isOptimal()).isTrue();
                assertThat(Oracle.objective(
                                points,
                                edges,
                                Options.Norm.L2,
                                frame.summary().lambda(),
                                frame.labels(),
                                frame.centroids()))
                        .isCloseTo(frame.summary().objective(), withinPercentage(1e-9));
            }
            before = client.follow(request("s", "f", 3.0).build()).assignments();
            assertThat(Http.status(worker.httpPort(), "/readyz")).isEqualTo(200);
        }
        try (Worker worker = TestKafka.startWorker(settings.with(
                        Map.of("state.dir", folder.resolve("second").toString())));
                SluiceClient client = TestKafka.client(settings)) {
            Result again = client.solve(request("s", "again", 3.0).build()).get(0);
            assertThat(again.metrics().getWarmStart()).isTrue();
            assertThat(again.assignments().getClusters().get(0).getId())
                    .isEqualTo(before.getClusters().get(0).getId());
            List<ClusterUpdate> seen = new ArrayList<>();
            try (SluiceClient sender = TestKafka.client(settings)) {
                client.watch("s", update -> {
                    if (seen.add(update) && seen.size() == 1) {
                        sender.send(chunk("s", "more", BatchMode.UPSERT, 1500, Samples.blob(1, 40, 9, 9))
                                .build());
                    }
                    return seen.size() < 2;
                });
            }
            assertThat(seen)
                    .extracting(ClusterUpdate::getSequence, ClusterUpdate::getSnapshot)
                    .containsExactly(tuple(1L, true), tuple(2L, false));
            assertThat(client.cancel("s", "f").getResults()).isEqualTo(2);
            assertThat(Http.body(worker.httpPort(), "/metrics"))
                    .contains("sluice_results_total{start=\"warm\",status=\"OPTIMAL\"} 2.0");
        }
    }

    @Test
    void anyKeyAndPartitionWorkAndLargeResultsComeInParts() throws Exception {
        Settings settings = TestKafka.settings(folder);
        try (Worker worker = TestKafka.startWorker(settings);
                SluiceClient client = TestKafka.client(settings);
                KafkaProducer<byte[], byte[]> producer = TestKafka.producer(settings);
                TopicReader parts = new TopicReader(settings, settings.topics().assignments());
                TopicReader letters =
                        new TopicReader(settings, settings.topics().deadLetters())) {
            for (int index = 0; index < 3; index++) {
                DatasetChunk chunk = chunk("s", "b", BatchMode.REPLACE, 30_000 * index, HalfMoons.points(30_000, index))
                        .setIndex(index)
                        .setCount(3)
                        .build();
                byte[] key = index == 0 ? null : new byte[] {(byte) index};
                producer.send(new ProducerRecord<>(settings.topics().chunks(), index, key, Messages.bare(chunk)))
                        .get();
                producer.send(new ProducerRecord<>(settings.topics().chunks(), index, key, null))
                        .get();
            }
            ClusterAssignments whole = client.solve(request("s", "r", 0.0)
                            .setAfterBatch("b")
                            .setWithPoints(true)
                            .build())
                    .get(0)
                    .assignments();
            assertThat(whole.getPointIds()).isEqualTo(HalfMoons.ids(0, 90_000));
            assertThat(whole.getClusters()).hasSize(90_000);
            assertThat(whole.getPointValues().get(60_000).get(0)).isEqualTo(HalfMoons.points(1, 2)[0][0]);
            assertThat(parts.records()).hasSizeGreaterThan(3).allMatch(part -> part.value().length < 1_000_000);
            assertThat(letters.records()).hasSize(3);
            assertThat(Http.status(worker.httpPort(), "/healthz")).isEqualTo(200);
        }
    }

    @Test
    void aSolveLongerThanEveryKafkaTimeoutEndsOnceAndHoldsUpNoOtherStream() throws Exception {
        Settings settings = TestKafka.settings(
                folder,
                "solver.threads",
                "1",
                "kafka.transaction.timeout.ms",
                "4000",
                "kafka.max.poll.interval.ms",
                "4000");
        SolveOptions endless = Messages.paper()
                .setSolver(SolverKind.AMA)
                .setSieve(SieveKind.NONE)
                .setTolerance(1e-14)
                .build();
        try (Worker worker = TestKafka.startWorker(settings);
                SluiceClient client = TestKafka.client(settings);
                TopicReader receipts =
                        new TopicReader(settings, settings.topics().receipts());
                TopicReader metrics =
                        new TopicReader(settings, settings.topics().metrics())) {
            client.send(moons("large", "b", 100_000).build());
            client.send(moons("small", "b", 200).build());
            client.submit(request("large", "long", 5.0)
                    .setOptions(endless)
                    .setTimeLimitMs(12_000L)
                    .build());
            await().until(() -> Http.body(worker.httpPort(), "/metrics").contains("sluice_solves_running 1.0"));
            assertThat(client.solve(request("small", "quick", 1.0).build())).hasSize(1);
            assertThat(receipts.messages(Receipt.class))
                    .extracting(Receipt::getId)
                    .doesNotContain("long");
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> receipts.messages(Receipt.class).size() == 4);
            await().untilAsserted(() -> assertThat(metrics.messages(SievingMetrics.class))
                    .extracting(SievingMetrics::getRequestId, SievingMetrics::getStatus)
                    .containsExactlyInAnyOrder(
                            tuple("long", SolveStatus.TIME_LIMIT), tuple("quick", SolveStatus.OPTIMAL)));

            client.submit(request("large", "cancelled", 5.0).setOptions(endless).build());
            await().until(() -> Http.body(worker.httpPort(), "/metrics").contains("sluice_solves_running 1.0"));
            assertThat(client.cancel("large", "cancelled").getResults()).isZero();
            await().until(() -> Http.body(worker.httpPort(), "/metrics").contains("sluice_solves_running 0.0"));
        }
    }

    @Test
    void findGivesTheLibrarysAnswerThoughItComesInParts() throws Exception {
        Settings settings = TestKafka.settings(folder, "partitions", "1");
        double[][] points = Samples.join(Samples.blob(1, 2000, 0, 0), Samples.blob(2, 1500, 1.5, 0));
        List<String> ids = IntStream.range(0, points.length)
                .mapToObj(row -> "x".repeat(200) + row)
                .toList();
        Clustering local = Clusterer.of(points, Options.defaults().withThreads(1))
                .solve(Goal.find(2))
                .next();
        Worker worker = TestKafka.startWorker(settings);
        try (worker;
                SluiceClient client = TestKafka.client(settings);
                TopicReader parts = new TopicReader(settings, settings.topics().assignments())) {
            client.send(SluiceClient.batch("s", BatchMode.REPLACE)
                    .setPoints(SluiceClient.points(ids, points))
                    .build());
            Found found = client.find(SluiceClient.request("s").setClusters(2).build());
            assertThat(parts.records()).hasSizeGreaterThan(1);
            assertThat(Frame.of(found.result().assignments(), found.result().metrics(), Numbering.BY_ID)
                            .labels())
                    .isEqualTo(local.labels());
            assertThat(found.findings().attached())
                    .isNotEmpty()
                    .isEqualTo(Arrays.stream(local.attached()).boxed().toList());
        }
    }

    @Test
    void aWorkerWithoutABrokerFailsItsHealthCheck() throws Exception {
        Settings settings = TestKafka.settings(
                folder, "bootstrap.servers", "127.0.0.1:" + EmbeddedBroker.freePort(0), "health.timeout.seconds", "2");
        try (Worker worker = Worker.start(settings)) {
            assertThat(Http.status(worker.httpPort(), "/readyz")).isEqualTo(503);
            Http.awaitStatus(worker.httpPort(), "/healthz", 503);
            assertThat(Http.body(worker.httpPort(), "/healthz")).contains("no broker");
        }
    }

    @Test
    void missingTopicsThatMayNotBeCreatedAreNamed() {
        try (Worker worker = Worker.start(TestKafka.settings(folder, "create.topics", "false"))) {
            assertThatThrownBy(worker::awaitReady).hasMessageContainingAll("chunks", "create.topics");
        }
    }
}
