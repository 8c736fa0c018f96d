package dev.sluice.cli.demo;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;

/** A real KRaft broker in this process, on 127.0.0.1. */
public final class EmbeddedBroker implements AutoCloseable {
    private static final int FIRST_PORT = 20_000;
    private static final int PORTS = 12_000;
    private static final AtomicInteger NEXT_PORT =
            new AtomicInteger(ThreadLocalRandom.current().nextInt(PORTS));

    /** One id for all, so that a data directory opens again and several brokers can form a cluster. */
    private static final String CLUSTER_ID = "c2x1aWNlLWVtYmVkZGVkAA";

    private final KafkaRaftServer server;
    private final int port;

    private EmbeddedBroker(KafkaRaftServer server, int port) {
        this.server = server;
        this.port = port;
    }

    /** A single node. The port 0 is any free one. */
    public static EmbeddedBroker start(Path directory, int port) {
        return start(directory, port, Map.of(), List.of());
    }

    /** With other broker properties, and SCRAM users in the form that kafka-storage takes. */
    public static EmbeddedBroker start(
            Path directory, int wantedPort, Map<String, String> overrides, List<String> users) {
        int port = freePort(wantedPort);
        int controllerPort = freePort(0);
        Map<String, String> properties = new HashMap<>(Map.ofEntries(
                Map.entry("process.roles", "broker,controller"),
                Map.entry("node.id", "1"),
                Map.entry("listeners", "CLIENT://127.0.0.1:" + port + ",CONTROLLER://127.0.0.1:" + controllerPort),
                Map.entry("listener.security.protocol.map", "CLIENT:PLAINTEXT,CONTROLLER:PLAINTEXT"),
                Map.entry("inter.broker.listener.name", "CLIENT"),
                Map.entry("controller.listener.names", "CONTROLLER"),
                Map.entry("controller.quorum.voters", "1@127.0.0.1:" + controllerPort),
                Map.entry("log.dirs", directory.toAbsolutePath().toString()),
                Map.entry("auto.create.topics.enable", "false"),
                Map.entry("group.initial.rebalance.delay.ms", "0"),
                Map.entry("group.coordinator.append.linger.ms", "0"),
                Map.entry("offsets.topic.num.partitions", "1"),
                Map.entry("offsets.topic.replication.factor", "1"),
                Map.entry("transaction.state.log.num.partitions", "1"),
                Map.entry("transaction.state.log.replication.factor", "1"),
                Map.entry("transaction.state.log.min.isr", "1"),
                // The default takes 128 MB of the heap that the worker shares.
                Map.entry("log.cleaner.dedupe.buffer.size", String.valueOf(8 << 20))));
        properties.putAll(overrides);
        KafkaConfig config = new KafkaConfig(properties, false);
        KafkaRaftServer server;
        try {
            new Formatter()
                    .setPrintStream(new PrintStream(OutputStream.nullOutputStream()))
                    .setNodeId(config.nodeId())
                    .setClusterId(CLUSTER_ID)
                    .setDirectories(config.logDirs())
                    .setMetadataLogDirectory(config.metadataLogDir())
                    .setControllerListenerName("CONTROLLER")
                    .setReleaseVersion(MetadataVersion.latestProduction())
                    .setScramArguments(users)
                    .setIgnoreFormatted(true)
                    .run();
            server = new KafkaRaftServer(config, Time.SYSTEM);
            server.startup();
        } catch (Exception e) {
            throw new IllegalStateException(
                    "the embedded broker cannot start in " + directory + ": " + e.getMessage(), e);
        }
        return new EmbeddedBroker(server, port);
    }

    /** The wanted port if it is free, or any free one for 0. That is none which the system might give to a client before the broker has bound it. */
    public static int freePort(int wanted) {
        for (int tries = 0; ; tries++) {
            int port = wanted != 0 ? wanted : FIRST_PORT + NEXT_PORT.getAndIncrement() % PORTS;
            try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
                return socket.getLocalPort();
            } catch (IOException e) {
                if (wanted != 0 || tries == PORTS) {
                    throw new IllegalStateException("port " + port + " is in use; choose another with --port", e);
                }
            }
        }
    }

    public String bootstrapServers() {
        return "127.0.0.1:" + port;
    }

    @Override
    public void close() {
        server.shutdown();
        server.awaitShutdown();
    }
}
