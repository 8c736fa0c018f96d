package dev.sluice.kafka.worker;

import static dev.sluice.testing.Messages.moons;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.config.Settings;
import dev.sluice.testing.Link;
import dev.sluice.testing.TestKafka;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A broker that is slow is not called absent. */
class SlowBrokerIT {
    @TempDir
    Path folder;

    @Test
    void aClientWaitsForABrokerThatListensAndSaysSoIfItGivesUp() throws Exception {
        Settings settings = TestKafka.settings(folder, "partitions", "1");
        String servers = TestKafka.bootstrapServers();
        Worker worker = TestKafka.startWorker(settings);
        try (worker;
                Link link = new Link(Integer.parseInt(servers.substring(servers.lastIndexOf(':') + 1)))) {
            Settings slow = settings.with(Map.of("bootstrap.servers", "127.0.0.1:" + link.port()));
            link.cut = true;
            assertThatThrownBy(() -> TestKafka.client(slow.with(
                            Map.of("kafka.default.api.timeout.ms", "500", "kafka.request.timeout.ms", "500"))))
                    .hasMessageContainingAll("accepts connections", "busy")
                    .hasMessageNotContaining("no Kafka broker");

            CompletableFuture.delayedExecutor(7, TimeUnit.SECONDS).execute(() -> link.cut = false);
            try (SluiceClient client = TestKafka.client(slow)) {
                assertThat(client.send(moons("s", "b", 40).build()).getPoints()).isEqualTo(40);
            }
        }
    }
}
