package dev.sluice.deploy;

import static dev.sluice.testing.Messages.moons;
import static dev.sluice.testing.Messages.request;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.sluice.cli.demo.EmbeddedBroker;
import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.worker.Worker;
import dev.sluice.testing.Processes;
import dev.sluice.testing.ReleasedPipes;
import dev.sluice.testing.SavedTopics;
import dev.sluice.testing.TestKafka;
import dev.sluice.testing.TopicReader;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.ClusterUpdate;
import dev.sluice.wire.RequestAction;
import dev.sluice.wire.Topics;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A release's state and programs, against today's worker. .ci/against-release builds each one and runs this. */
class ReleaseCheck {
    private final Path release = Path.of(System.getProperty("release"));

    @TempDir
    Path folder;

    private final String shops = release.resolve("examples/shops.csv").toString();
    private String servers;

    @Test
    void itsStateOpensAndItsProgramsWork() throws Exception {
        try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("broker"), 0)) {
            Settings settings = use(broker);
            Process old = startReleasedWorker("state");
            JsonNode before;
            try {
                released("send", shops, "--stream=shops", "--id-column=shop");
                before = json(released("request", "--stream=shops", "--clusters=3", "--follow", "--json"));
            } finally {
                Processes.stop(old);
            }
            Worker worker = TestKafka.startWorker(settings);
            try (worker;
                    SluiceClient client = TestKafka.client(settings)) {
                JsonNode after = json(released("request", "--stream=shops", "--clusters=3", "--json"));
                assertThat(after.get("warmStart").asBoolean()).isTrue();
                List.of("ids", "labels", "clusterIds")
                        .forEach(key -> assertThat(after.get(key)).isEqualTo(before.get(key)));
                released("send", "--stream=shops", "--mode=upsert", "--delete=s001");
                client.send(moons("today", "b", 200).build());
                client.find(SluiceClient.request("today")
                        .setAction(RequestAction.FOLLOW)
                        .build());
                assertThat(json(released("request", "--stream=today", "--lambda=1", "--json"))
                                .get("ids"))
                        .hasSize(200);
                pythonExampleWorks();
                javaExampleWorksOn(release + "/lib/*");
                javaExampleWorksOn(System.getProperty("java.class.path"));
                client.send(SluiceClient.batch("today", BatchMode.DELETE_STREAM).build());
                old = startReleasedWorker("second");
                try {
                    assertThat(json(released("request", "--stream=shops", "--clusters=3", "--json"))
                                    .get("ids"))
                            .as("beside a released worker")
                            .hasSize(119);
                } finally {
                    Processes.stop(old);
                }
            }
            everyOutputHasAFirstSchema(settings);
        }
    }

    /** What came with message schemas 2: columns, scaling, find and assign. */
    @Test
    void itsFollowedFindGoesOn() throws Exception {
        assumeTrue(Files.exists(release.resolveSibling("source/schemas/history/2")));
        try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("broker"), 0)) {
            Settings settings = use(broker);
            String[] assign = {"assign", shops, "--stream=shops", "--id-column=shop", "--json"};
            Process old = startReleasedWorker("state");
            JsonNode before;
            try {
                released("send", shops, "--stream=shops", "--id-column=shop", "--standardize");
                released("request", "--stream=shops", "--find", "--follow", "--json");
                before = json(released(assign));
            } finally {
                Processes.stop(old);
            }
            Worker worker = TestKafka.startWorker(settings);
            try (worker;
                    TopicReader updates =
                            new TopicReader(settings, settings.topics().updates())) {
                assertThat(json(released(assign))).isEqualTo(before);
                released("send", "--stream=shops", "--mode=upsert", "--delete=s001");
                await().atMost(Duration.ofMinutes(1))
                        .until(() -> updates.records().size() == 2);
                ClusterUpdate next = updates.messages(ClusterUpdate.class).get(1);
                assertThat(next.getRemovedIds()).containsExactly("s001");
                assertThat(next.getEvents()).isEmpty();
                assertThat(released("request", "--stream=shops", "--find"))
                        .contains("3 clusters in 119 points", "basket");
            }
        }
    }

    /** The release's pipes are stopped, and today's go on from their state. With -Dfixture=FILE that state is saved for SavedStateIT. */
    @Test
    void itsPipesGoOn() throws Exception {
        assumeTrue(Files.exists(release.resolve("docs/pipe.md")));
        try (EmbeddedBroker broker = EmbeddedBroker.start(
                folder.resolve("broker"), 0, Map.of("auto.create.topics.enable", "true"), List.of())) {
            Settings settings = use(broker).with(Map.of("partitions", "1"));
            ReleasedPipes pipes = new ReleasedPipes(settings);
            pipes.sendFirstRecords();
            Deque<Process> old = new ArrayDeque<>(List.of(startReleasedWorker("state", "-Xpartitions=1")));
            try {
                for (List<String> flags : ReleasedPipes.COMMANDS) {
                    old.push(Processes.start(
                            command(flags.toArray(String[]::new)), folder.resolve("old-" + flags.get(1))));
                }
                pipes.awaitFirstRows();
            } finally {
                for (Process process : old) {
                    Processes.stop(process);
                }
            }
            if (System.getProperty("fixture") != null) {
                Stream<String> own = Stream.of("tickets", "customers")
                        .flatMap(topic -> Stream.of(
                                topic,
                                topic + ".members",
                                topic + ".clusters",
                                topic + ".events",
                                "sluice.pipe." + topic + ".state"));
                SavedTopics.save(
                        settings,
                        Stream.concat(own, Stream.of("sluice.worker-state-changelog"))
                                .toList(),
                        Path.of(System.getProperty("fixture")));
            }
            Worker worker = TestKafka.startWorker(settings);
            try (worker) {
                pipes.goOnToday(folder);
            }
        }
    }

    private Settings use(EmbeddedBroker broker) {
        servers = broker.bootstrapServers();
        return new Settings(Map.of(
                "bootstrap.servers",
                servers,
                "http.port",
                "0",
                "state.dir",
                folder.resolve("state").toString()));
    }

    private static void everyOutputHasAFirstSchema(Settings settings) throws IOException {
        Topics topics = settings.topics();
        for (var output : Map.of(
                        topics.assignments(),
                        "ClusterAssignments",
                        topics.metrics(),
                        "SievingMetrics",
                        topics.updates(),
                        "ClusterUpdate",
                        topics.receipts(),
                        "Receipt")
                .entrySet()) {
            Schema first = new Schema.Parser().parse(new File("schemas/history/1/" + output.getValue() + ".avsc"));
            try (TopicReader reader = new TopicReader(settings, output.getKey())) {
                assertThat(reader.records())
                        .extracting(record -> ByteBuffer.wrap(record.value())
                                .order(ByteOrder.LITTLE_ENDIAN)
                                .getLong(2))
                        .containsOnly(SchemaNormalization.parsingFingerprint64(first));
            }
        }
    }

    private void pythonExampleWorks() throws Exception {
        Path examples = release.resolve("examples/python");
        String request = Processes.output(
                        new ProcessBuilder("/usr/bin/python3", examples + "/produce.py", servers, "python"))
                .strip();
        assertThat(Processes.output(new ProcessBuilder("/usr/bin/python3", examples + "/consume.py", servers, request)))
                .contains("OPTIMAL", "sizes [100, 100, 100]");
    }

    /** It is compiled against the release, whatever it runs on. */
    private void javaExampleWorksOn(String classPath) throws Exception {
        String java = Processes.sluice().get(0);
        Processes.output(new ProcessBuilder(
                java + "c",
                "-proc:none",
                "-cp",
                release + "/lib/*",
                "-d",
                folder.toString(),
                release + "/examples/java/src/main/java/example/Example.java"));
        assertThat(Processes.output(new ProcessBuilder(
                        java, "-cp", folder + File.pathSeparator + classPath, "example.Example", servers)))
                .contains("library: OPTIMAL [0, 0, 0, 0, 1, 1]", "worker: OPTIMAL [0, 0, 0, 0, 1, 1]");
    }

    private Process startReleasedWorker(String state, String... more) throws IOException {
        Path log = folder.resolve(state + ".log");
        ProcessBuilder command = command("worker", "--http-port=0", "--state-dir=" + folder.resolve(state));
        command.command().addAll(List.of(more));
        Process worker = Processes.start(command, log);
        Processes.awaitReady(worker, log);
        return worker;
    }

    private String released(String... args) throws Exception {
        return Processes.output(command(args));
    }

    private ProcessBuilder command(String... args) {
        List<String> command = new ArrayList<>(List.of(release.resolve("sluice").toString()));
        command.addAll(List.of(args));
        command.add("--bootstrap-servers=" + servers);
        return new ProcessBuilder(command);
    }

    private static JsonNode json(String line) throws IOException {
        return new ObjectMapper().readTree(line);
    }
}
