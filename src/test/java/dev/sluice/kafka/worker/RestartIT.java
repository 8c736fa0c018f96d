package dev.sluice.kafka.worker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.cli.demo.EmbeddedBroker;
import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.config.Settings;
import dev.sluice.testing.Http;
import dev.sluice.testing.Messages;
import dev.sluice.testing.Processes;
import dev.sluice.testing.TestKafka;
import dev.sluice.testing.TopicReader;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.SieveKind;
import dev.sluice.wire.SolverKind;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RestartIT {
    @TempDir
    Path folder;

    @Test
    void gracefulRestartsAndRebalancesDoNotCountAgainstARequest() throws Exception {
        Settings settings = TestKafka.settings(
                folder.resolve("a"),
                "max.solve.attempts",
                "1",
                "partitions",
                "2",
                "kafka.acceptable.recovery.lag",
                "1000000");
        Worker worker = TestKafka.startWorker(settings);
        try (SluiceClient client = TestKafka.client(settings);
                TopicReader receipts =
                        new TopicReader(settings, settings.topics().receipts())) {
            // One stream on each partition, with a solve that never ends.
            for (String stream : List.of("a", "d")) {
                client.send(Messages.moons(stream, "b", 20_000).build());
                client.submit(Messages.request(stream, "long", 5.0)
                        .setOptions(Messages.paper()
                                .setSolver(SolverKind.AMA)
                                .setSieve(SieveKind.NONE)
                                .setTolerance(1e-14)
                                .setThreads(1)
                                .build())
                        .build());
            }
            awaitQueued(2, worker);
            for (int restart = 0; restart < 2; restart++) {
                try (Worker other = TestKafka.startWorker(settings.with(
                        Map.of("state.dir", folder.resolve("b" + restart).toString())))) {
                    awaitQueued(1, other);
                    worker.close();
                    awaitQueued(2, other);
                }
                worker = TestKafka.startWorker(settings);
                awaitQueued(2, worker);
            }
            assertThat(receipts.messages(Receipt.class))
                    .noneMatch(receipt -> receipt.getId().equals("long"));
        } finally {
            worker.close();
        }
    }

    @Test
    void aNameThatDoesNotResolveIsWaitedForUnreadyAndUnhealthyButAlive() throws Exception {
        Path hosts = Files.writeString(folder.resolve("hosts"), "127.0.0.1 localhost\n");
        int port = EmbeddedBroker.freePort(0);
        List<String> command = Processes.sluice(
                "worker",
                "--http-port=" + port,
                "--state-dir=" + folder.resolve("state"),
                "-Xtopic.prefix=unresolved.",
                "-Xpartitions=1",
                "--bootstrap-servers=" + TestKafka.bootstrapServers().replaceFirst(".*:", "later:"));
        command.addAll(1, List.of("-Djdk.net.hosts.file=" + hosts, "-Dsun.net.inetaddr.negative.ttl=0"));
        Process worker = Processes.start(new ProcessBuilder(command), folder.resolve("log"));
        try {
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> Files.readString(folder.resolve("log")).contains("Waiting to start"));
            assertThat(List.of(
                            Http.status(port, "/livez"), Http.status(port, "/healthz"), Http.status(port, "/readyz")))
                    .containsExactly(200, 503, 503);
            assertThat(Http.body(port, "/metrics")).contains("sluice_healthy 0.0");
            Files.writeString(hosts, "127.0.0.1 localhost later\n");
            Http.awaitStatus(port, "/readyz", 200);
        } finally {
            Processes.stop(worker);
        }
    }

    private static void awaitQueued(int count, Worker worker) {
        await().atMost(Duration.ofMinutes(1))
                .until(() -> Http.body(worker.httpPort(), "/metrics").contains("sluice_queue_depth " + count + ".0"));
    }
}
