package dev.sluice.faults;

import dev.sluice.cli.EmbeddedBroker;
import dev.sluice.testing.Processes;
import dev.sluice.worker.Setting;
import dev.sluice.worker.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.common.utils.Utils;

/** A controller and three brokers in this process, and workers in processes of their own. */
final class Fleet implements AutoCloseable {
    final Settings settings;
    final Map<Integer, Process> workers = new TreeMap<>();

    private final Path folder;
    private final String controller = "127.0.0.1:" + EmbeddedBroker.freePort(0);
    private final int[] ports =
            IntStream.range(0, 4).map(node -> EmbeddedBroker.freePort(0)).toArray();
    private final EmbeddedBroker[] nodes = new EmbeddedBroker[4];
    private int starts;

    Fleet(Path folder) {
        this.folder = folder;
        IntStream.range(0, 4).forEach(this::startBroker);
        settings = new Settings(Map.of(
                "bootstrap.servers",
                IntStream.range(1, 4)
                        .mapToObj(node -> "127.0.0.1:" + ports[node])
                        .collect(Collectors.joining(","))));
    }

    /** Node 0 is the controller. */
    void startBroker(int node) {
        nodes[node] = EmbeddedBroker.start(
                folder.resolve("node-" + node),
                ports[node],
                Map.of(
                        "node.id", String.valueOf(node),
                        "process.roles", node == 0 ? "controller" : "broker",
                        "listeners", node == 0 ? "CONTROLLER://" + controller : "CLIENT://127.0.0.1:" + ports[node],
                        "controller.quorum.voters", "0@" + controller,
                        "default.replication.factor", "3",
                        "min.insync.replicas", "2",
                        "offsets.topic.replication.factor", "3",
                        "transaction.state.log.replication.factor", "3",
                        "transaction.state.log.min.isr", "2"),
                List.of());
    }

    void stopBroker(int node) {
        nodes[node].close();
    }

    void startWorker(int worker) throws IOException {
        List<String> command = Processes.sluice(
                "worker",
                "--http-port=0",
                "--state-dir=" + state(worker),
                "--bootstrap-servers=" + settings.text(Setting.BOOTSTRAP_SERVERS),
                "-Xpartitions=3",
                "-Xstandby.replicas=1",
                "-Xsolver.threads=1");
        // Seven servers share a few cores, and most of these JVMs die before an optimising compiler would pay.
        command.removeIf(argument -> argument.startsWith("--add-modules"));
        command.addAll(1, List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Djava.io.tmpdir=" + folder));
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

    void wipe(int worker) throws IOException {
        Utils.delete(state(worker).toFile());
    }

    @Override
    public void close() {
        workers.values().forEach(worker -> worker.destroyForcibly().onExit().join());
        IntStream.of(3, 2, 1, 0).forEach(this::stopBroker);
    }

    private Path state(int worker) {
        return folder.resolve("state-" + worker);
    }
}
