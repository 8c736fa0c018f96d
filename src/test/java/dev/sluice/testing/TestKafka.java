package dev.sluice.testing;

import com.github.dockerjava.api.model.ExposedPort;
import com.github.dockerjava.api.model.PortBinding;
import com.github.dockerjava.api.model.Ports;
import dev.sluice.client.SluiceClient;
import dev.sluice.config.Settings;
import dev.sluice.local.EmbeddedBroker;
import dev.sluice.worker.Worker;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import org.apache.kafka.clients.producer.KafkaProducer;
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
