package dev.sluice.kafka.worker;

import static dev.sluice.testing.Messages.moons;
import static dev.sluice.testing.Messages.request;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.cli.demo.EmbeddedBroker;
import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.worker.state.InternalTopics;
import dev.sluice.kafka.worker.state.Key;
import dev.sluice.testing.Messages;
import dev.sluice.testing.TestKafka;
import dev.sluice.testing.TopicReader;
import dev.sluice.wire.BatchMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A disk is only ever a copy of the changelog. */
class LocalStateIT {
    @TempDir
    Path folder;

    private interface Session {
        void run(SluiceClient client) throws Exception;
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aDiskFromAnotherClusterIsNotServed(boolean marked) throws Exception {
        for (String cluster : List.of("old", "new")) {
            try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve(cluster), 0)) {
                Settings settings = TestKafka.settings(
                        folder.resolve("disk"),
                        "bootstrap.servers",
                        broker.bootstrapServers(),
                        "topic.prefix",
                        "sluice.",
                        "partitions",
                        "1");
                withWorker(settings, client -> {
                    assertNoData(client, "s");
                    assertThat(client.send(moons("s", cluster, 40).build()).getVersion())
                            .isOne();
                });
            }
            if (!marked) {
                Files.delete(folder.resolve("disk/sluice.worker/changelogs"));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"false", "true"})
    void aDiskOlderThanTheTombstonesIsRebuilt(String transactionalStores) throws Exception {
        try (EmbeddedBroker broker =
                EmbeddedBroker.start(folder.resolve("broker"), 0, Map.of("log.cleaner.backoff.ms", "100"), List.of())) {
            Settings a = TestKafka.settings(
                    folder.resolve("a"),
                    "bootstrap.servers",
                    broker.bootstrapServers(),
                    "partitions",
                    "1",
                    "kafka.enable.transactional.statestores",
                    transactionalStores,
                    "kafka.topic.segment.ms",
                    "100",
                    "kafka.topic.delete.retention.ms",
                    "0",
                    "kafka.topic.min.cleanable.dirty.ratio",
                    "0");
            withWorker(a, client -> {
                client.send(moons("deleted", "b", 40).build());
                client.send(moons("replaced", "b", 40).build());
            });
            withWorker(a.with(Map.of("state.dir", folder.resolve("b").toString())), client -> {
                client.send(
                        SluiceClient.batch("deleted", BatchMode.DELETE_STREAM).build());
                client.send(Messages.chunk("replaced", "c", BatchMode.REPLACE, 100, HalfMoons.points(10, 2))
                        .build());
                await().atMost(Duration.ofMinutes(1)).pollInSameThread().until(() -> {
                    assertNoData(client, "rolls the segment");
                    try (TopicReader changelog = new TopicReader(a, new InternalTopics(a.topics()).state())) {
                        byte[] head = Key.Kind.HEAD.of("deleted").bytes().get();
                        return changelog.records().stream().noneMatch(record -> Arrays.equals(record.key(), head));
                    }
                });
            });
            withWorker(a, client -> {
                assertNoData(client, "deleted");
                assertThat(pointsOf(client, "replaced")).hasSize(10);
            });
        }
    }

    @Test
    void aDiskThatIsInStepIsKept() throws Exception {
        Settings settings = TestKafka.settings(folder, "partitions", "1");
        withWorker(settings, client -> client.send(moons("s", "b", 40).build()));
        Path witness = Files.createFile(
                folder.resolve(settings.topics().workerGroup()).resolve("1_0").resolve("witness"));
        withWorker(settings, client -> assertThat(pointsOf(client, "s")).hasSize(40));
        assertThat(witness).exists();
    }

    private static List<String> pointsOf(SluiceClient client, String stream) {
        return client.solve(request(stream, UUID.randomUUID().toString(), 1.0).build())
                .get(0)
                .assignments()
                .getPointIds();
    }

    private static void assertNoData(SluiceClient client, String stream) {
        assertThatThrownBy(() -> pointsOf(client, stream)).hasMessageContaining("NO_DATA");
    }

    private static void withWorker(Settings settings, Session session) throws Exception {
        Worker worker = TestKafka.startWorker(settings);
        try (worker;
                SluiceClient client = TestKafka.client(settings)) {
            session.run(client);
        }
    }
}
