package dev.sluice.cli.demo;

import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.worker.Worker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/** An embedded broker, and a worker on it if one is started. A temporary directory is removed on closing. */
public final class LocalStack implements AutoCloseable {
    public final Path directory;
    public final Settings settings;

    private final boolean temporary;
    private final EmbeddedBroker broker;
    private @Nullable Worker worker;

    public LocalStack(@Nullable Path dataDirectory, int port, Settings given) throws IOException {
        EmbeddedBroker.freePort(port);
        temporary = dataDirectory == null;
        directory = dataDirectory == null ? Files.createTempDirectory("sluice-") : dataDirectory;
        try {
            // As a stock broker does, so that any producer can make a topic for a pipe.
            broker = EmbeddedBroker.start(
                    directory.resolve("kafka"), port, Map.of("auto.create.topics.enable", "true"), List.of());
        } catch (RuntimeException e) {
            removeIfTemporary();
            throw e;
        }
        settings = given.with(Map.of(Setting.BOOTSTRAP_SERVERS.key(), broker.bootstrapServers()))
                .orElse(Map.of(
                        Setting.REPLICATION_FACTOR.key(),
                        "1",
                        Setting.STATE_DIR.key(),
                        directory.resolve("state").toString()));
    }

    /** On free ports, with nothing kept. */
    public static LocalStack throwaway() throws IOException {
        return new LocalStack(
                null, 0, new Settings(Map.of(Setting.HTTP_PORT.key(), "0", Setting.PARTITIONS.key(), "2")));
    }

    /** Returns once the worker is ready. */
    public Worker startWorker() throws InterruptedException {
        Worker started = Worker.start(settings);
        worker = started;
        started.awaitReady();
        return started;
    }

    /** Returns once each partition's leader answers. A producer that writes before that can lose its first batches (KAFKA-15591). */
    public void createTopics(List<String> names, int partitions) {
        try (Admin admin = Admin.create(settings.kafka());
                KafkaConsumer<byte[], byte[]> consumer = new KafkaConsumer<>(
                        settings.kafka(), new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
            admin.createTopics(names.stream()
                            .map(name -> new NewTopic(name, partitions, (short) 1))
                            .toList())
                    .all()
                    .toCompletionStage()
                    .toCompletableFuture()
                    .join();
            consumer.endOffsets(names.stream()
                    .flatMap(name ->
                            IntStream.range(0, partitions).mapToObj(partition -> new TopicPartition(name, partition)))
                    .toList());
        }
    }

    @Override
    public void close() throws IOException {
        // The interrupt that asked for this must not cut it short.
        Thread.interrupted();
        if (worker != null) {
            worker.close();
        }
        broker.close();
        removeIfTemporary();
    }

    private void removeIfTemporary() throws IOException {
        if (temporary) {
            Utils.delete(directory.toFile());
        }
    }
}
