package dev.sluice.faults;

import dev.sluice.cli.demo.EmbeddedBroker;
import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.worker.Worker;
import dev.sluice.testing.Link;
import dev.sluice.testing.Messages;
import dev.sluice.testing.Processes;
import dev.sluice.testing.TestKafka;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.common.utils.Utils;

/** A controller and three brokers in this process, and workers in processes of their own. Worker 0 is behind links that can be cut. */
final class Fleet implements AutoCloseable {
    final Settings settings;
    final Map<Integer, Process> workers = new TreeMap<>();

    final Path folder;
    private final String controller = "127.0.0.1:" + EmbeddedBroker.freePort(0);
    private final int[] ports =
            IntStream.range(0, 4).map(node -> EmbeddedBroker.freePort(0)).toArray();
    private final EmbeddedBroker[] nodes = new EmbeddedBroker[4];
    private final int[] linkedPorts =
            IntStream.range(0, 4).map(node -> EmbeddedBroker.freePort(0)).toArray();
    private final List<Link> links = new ArrayList<>();
    private int starts;

    Fleet(Path folder) throws IOException {
        this.folder = folder;
        for (int port : linkedPorts) {
            links.add(new Link(port));
        }
        IntStream.range(0, 4).forEach(this::startBroker);
        settings = new Settings(Map.of(
                "bootstrap.servers",
                IntStream.range(1, 4)
                        .mapToObj(node -> "127.0.0.1:" + ports[node])
                        .collect(Collectors.joining(","))));
    }

    /** Node 0 is the controller. */
    void startBroker(int node) {
        Map<String, String> properties = new HashMap<>(Map.of(
                "node.id", String.valueOf(node),
                "process.roles", node == 0 ? "controller" : "broker",
                "controller.quorum.voters", "0@" + controller,
                "default.replication.factor", "3",
                "min.insync.replicas", "2",
                "offsets.topic.replication.factor", "3",
                "transaction.state.log.replication.factor", "3",
                "transaction.state.log.min.isr", "2",
                "log.cleaner.backoff.ms", "2000",
                "listener.security.protocol.map", "CLIENT:PLAINTEXT,LINKED:PLAINTEXT,CONTROLLER:PLAINTEXT"));
        String listeners = "CLIENT://127.0.0.1:" + ports[node] + ",LINKED://127.0.0.1:";
        properties.put("listeners", node == 0 ? "CONTROLLER://" + controller : listeners + linkedPorts[node]);
        if (node > 0) {
            properties.put("advertised.listeners", listeners + links.get(node).port());
        }
        nodes[node] = EmbeddedBroker.start(folder.resolve("node-" + node), ports[node], properties, List.of());
    }

    void cutOffWorker0(boolean cut) {
        links.forEach(link -> link.cut = cut);
    }

    /** Returns the input topic's new number of partitions. */
    int addPartition(String topic) throws Exception {
        try (Admin admin = Admin.create(settings.kafka())) {
            int count = admin.describeTopics(List.of(topic))
                            .allTopicNames()
                            .get()
                            .get(topic)
                            .partitions()
                            .size()
                    + 1;
            admin.createPartitions(Map.of(topic, NewPartitions.increaseTo(count)))
                    .all()
                    .get();
            return count;
        }
    }

    /** Keeps a copy of a stopped worker's disk. */
    void saveDisk(int worker) throws Exception {
        copy(state(worker), savedDisk(worker));
    }

    void restoreSavedDisk(int worker) throws Exception {
        copy(savedDisk(worker), state(worker));
    }

    /** Gives a stopped worker the disk of one that served streams of the same names on another cluster. */
    void plantForeignDisk(int worker) throws Exception {
        Path other = Files.createTempDirectory(folder, "other-");
        wipe(worker);
        try (EmbeddedBroker broker = EmbeddedBroker.start(other, 0)) {
            Settings there = new Settings(Map.of(
                    "bootstrap.servers",
                    broker.bootstrapServers(),
                    "partitions",
                    "3",
                    "http.port",
                    "0",
                    "state.dir",
                    state(worker).toString()));
            Worker running = TestKafka.startWorker(there);
            try (running;
                    SluiceClient client = TestKafka.client(there)) {
                Load.STREAMS.forEach(stream ->
                        client.send(Messages.moons(stream, "foreign", 77).build()));
            }
        }
    }

    void stopBroker(int node) {
        nodes[node].close();
    }

    void startWorker(int worker) throws IOException {
        startWorker(worker, "512m");
    }

    void startWorker(int worker, String heap) throws IOException {
        String brokers = worker > 0
                ? settings.text(Setting.BOOTSTRAP_SERVERS)
                : links.stream().skip(1).map(link -> "127.0.0.1:" + link.port()).collect(Collectors.joining(","));
        List<String> command = Processes.sluice(
                "worker",
                "--http-port=0",
                "--state-dir=" + state(worker),
                "--bootstrap-servers=" + brokers,
                // Tombstones go within seconds, so that a disk is soon older than they are.
                "-Xkafka.topic.segment.ms=5000",
                "-Xkafka.topic.delete.retention.ms=5000",
                "-Xkafka.topic.min.cleanable.dirty.ratio=0.1",
                "-Xpartitions=3",
                "-Xstandby.replicas=1",
                "-Xsolver.threads=1");

        command.replaceAll(argument -> argument.startsWith("-Xmx") ? "-Xmx" + heap : argument);
        command.add(1, "-Djava.io.tmpdir=" + folder);
        Path log = folder.resolve("worker-" + worker + "-" + starts++ + ".log");
        workers.put(worker, Processes.start(new ProcessBuilder(command), log));
        Processes.awaitReady(workers.get(worker), log);
    }

    void kill(int worker) throws InterruptedException {
        workers.remove(worker).destroyForcibly().waitFor();
    }

    void terminate(int worker) throws InterruptedException {
        Processes.stop(workers.remove(worker));
    }

    void signal(int worker, String signal) throws IOException, InterruptedException {
        Processes.output(new ProcessBuilder(
                "bash", "-c", "kill -" + signal + " " + workers.get(worker).pid()));
    }

    /** Lets a worker run for a sixth of the time, as a CPU quota does, until the result is closed. */
    AutoCloseable limitCpu(int worker) throws IOException {
        String loop = "for i in {1..3000}; do kill -STOP $0 || exit; sleep 0.1; kill -CONT $0; sleep 0.02; done";
        Process quota = new ProcessBuilder(
                        "bash", "-c", loop, String.valueOf(workers.get(worker).pid()))
                .start();
        return () -> {
            quota.destroyForcibly().waitFor();
            signal(worker, "CONT");
        };
    }

    /** The ids of the group's members. One that is fenced comes back under another. */
    Set<String> members() throws Exception {
        String group = settings.topics().workerGroup();
        try (Admin admin = Admin.create(settings.kafka())) {
            return admin.describeConsumerGroups(List.of(group)).all().get().get(group).members().stream()
                    .map(member -> member.consumerId())
                    .collect(Collectors.toSet());
        }
    }

    void wipe(int worker) throws IOException {
        Utils.delete(state(worker).toFile());
    }

    @Override
    public void close() throws IOException {
        workers.values().forEach(worker -> worker.destroyForcibly().onExit().join());
        IntStream.of(3, 2, 1, 0).forEach(this::stopBroker);
        for (Link link : links) {
            link.close();
        }
    }

    private static void copy(Path from, Path to) throws Exception {
        Utils.delete(to.toFile());
        Processes.output(new ProcessBuilder("cp", "-R", from.toString(), to.toString()));
    }

    private Path savedDisk(int worker) {
        return folder.resolve("saved-" + worker);
    }

    private Path state(int worker) {
        return folder.resolve("state-" + worker);
    }
}
