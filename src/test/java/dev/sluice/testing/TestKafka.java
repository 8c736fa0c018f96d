package dev.sluice.testing;

import static org.awaitility.Awaitility.await;

import com.github.dockerjava.api.model.ExposedPort;
import com.github.dockerjava.api.model.PortBinding;
import com.github.dockerjava.api.model.Ports;
import dev.sluice.cli.demo.EmbeddedBroker;
import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.worker.Worker;
import dev.sluice.wire.DatasetChunk;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.kafka.KafkaContainer;

/** The integration tests' one broker: a container where Docker runs, and the embedded broker elsewhere. */
public final class TestKafka {
    private static String servers;

    private TestKafka() {}

    public static synchronized String bootstrapServers() {
        if (servers == null) {
            servers = DockerClientFactory.instance().isDockerAvailable() ? container() : embedded();
        }
        return servers;
    }

    /** Settings for a deployment of its own on that broker. */
    public static Settings settings(Path stateDirectory, String... more) {
        Map<String, String> values = new HashMap<>(Map.of(
                "bootstrap.servers",
                bootstrapServers(),
                "topic.prefix",
                UUID.randomUUID() + ".",
                "partitions",
                "3",
                "http.port",
                "0",
                "state.dir",
                stateDirectory.toString()));
        for (int i = 0; i < more.length; i += 2) {
            values.put(more[i], more[i + 1]);
        }
        return new Settings(values);
    }

    public static Worker startWorker(Settings settings) throws InterruptedException {
        Worker worker = Worker.start(settings);
        worker.awaitReady();
        return worker;
    }

    public static SluiceClient client(Settings settings) {
        return settings.client()
                .timeout(Duration.ofMinutes(2))
                .workerWait(Duration.ofMinutes(1))
                .connect();
    }

    /** Changes a topic's configuration, as an operator would. */
    public static void configure(Settings settings, String topic, String key, Object value) throws Exception {
        try (Admin admin = Admin.create(settings.kafka())) {
            AlterConfigOp change = new AlterConfigOp(new ConfigEntry(key, value.toString()), AlterConfigOp.OpType.SET);
            admin.incrementalAlterConfigs(Map.of(new ConfigResource(ConfigResource.Type.TOPIC, topic), List.of(change)))
                    .all()
                    .get();
        }
        await().until(() -> configOf(settings, topic, key).equals(value.toString()));
    }

    public static String configOf(Settings settings, String topic, String key) throws Exception {
        try (Admin admin = Admin.create(settings.kafka())) {
            ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
            return admin.describeConfigs(List.of(resource))
                    .all()
                    .get()
                    .get(resource)
                    .get(key)
                    .value();
        }
    }

    /** Sends one message of any size to its input topic, which must exist. */
    public static void sendWhole(Settings settings, SpecificRecord message) throws Exception {
        String topic = message instanceof DatasetChunk
                ? settings.topics().chunks()
                : settings.topics().requests();
        // Compressed, as it must be to pass a default topic.
        try (KafkaProducer<byte[], byte[]> producer = producer(
                settings.with(Map.of("kafka.max.request.size", "30000000", "kafka.compression.type", "zstd")))) {
            producer.send(new ProducerRecord<>(topic, Messages.framed(message))).get();
        }
    }

    public static KafkaProducer<byte[], byte[]> producer(Settings settings) {
        return new KafkaProducer<>(settings.kafka(), new ByteArraySerializer(), new ByteArraySerializer());
    }

    private static String container() {
        KafkaContainer kafka = new KafkaContainer("apache/kafka:4.1.0")
                .withCreateContainerCmdModifier(command -> command.getHostConfig()
                        .withPortBindings(new PortBinding(Ports.Binding.bindIp("127.0.0.1"), new ExposedPort(9092))));
        kafka.start();
        return kafka.getBootstrapServers();
    }

    /** It lives as long as the JVM, and its files go with the build directory. */
    private static String embedded() {
        return EmbeddedBroker.start(
                        Path.of("target", "brokers", UUID.randomUUID().toString()), 0)
                .bootstrapServers();
    }
}
