package dev.sluice.kafka.worker;

import static dev.sluice.testing.Messages.chunk;
import static dev.sluice.testing.Messages.moons;
import static dev.sluice.testing.Messages.request;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.worker.state.InternalTopics;
import dev.sluice.testing.SecuredKafka;
import dev.sluice.testing.TestKafka;
import dev.sluice.testing.TopicReader;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.DatasetChunk;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A setting that is changed after the first start takes effect, or is refused with what to do. */
class ChangedSettingsIT {
    private static final DatasetChunk.Builder NINE_MEGABYTES =
            chunk("s", "large", BatchMode.REPLACE, 0, new double[1125][1000]);

    @TempDir
    Path folder;

    @Test
    void theLargestMessageCanBeRaisedAndLowered() throws Exception {
        Settings settings = TestKafka.settings(folder, "partitions", "1");
        for (String bytes : List.of("8000000", "16000000", "1000")) {
            Worker worker = TestKafka.startWorker(settings.with(Map.of("max.message.bytes", bytes)));
            try (worker;
                    SluiceClient client = TestKafka.client(settings);
                    TopicReader receipts =
                            new TopicReader(settings, settings.topics().receipts());
                    TopicReader dead =
                            new TopicReader(settings, settings.topics().deadLetters())) {
                TestKafka.sendWhole(settings, NINE_MEGABYTES.setBatchId(bytes).build());
                switch (bytes) {
                    case "8000000" -> assertThat(dead.causes(1)).allMatch(cause -> cause.contains("max.message.bytes"));
                    case "16000000" ->
                        assertThat(receipts.receipt(bytes).getPoints()).isEqualTo(1125);
                    default -> {
                        assertThat(dead.causes(2)).hasSize(2);
                        assertThat(client.solve(request("s", "r", 1.0).build())
                                        .get(0)
                                        .assignments()
                                        .getPointIds())
                                .hasSize(1125);
                    }
                }
            }
        }
    }

    @Test
    void whatTheTopicsCannotFollowIsRefusedAndAllElseTakesEffect() throws Exception {
        Settings settings = TestKafka.settings(folder, "partitions", "2");
        Worker first = TestKafka.startWorker(settings);
        try (first;
                SluiceClient client = TestKafka.client(settings)) {
            client.send(moons("s", "b", 40).build());
        }
        assertRefused(settings, "partitions", "3", "set partitions=2 again", "Do not reset");
        assertRefused(settings, "partitions", "1", "set partitions=2 again");
        assertRefused(settings, "replication.factor", "2", "kafka-reassign-partitions");

        Worker second = TestKafka.startWorker(settings.with(Map.of(
                "kafka.topic.segment.ms",
                "123456",
                "max.points",
                "30",
                "standby.replicas",
                "1",
                "replication.factor",
                "1")));
        try (second;
                SluiceClient client = TestKafka.client(settings)) {
            for (String topic : new InternalTopics(settings.topics()).all()) {
                assertThat(TestKafka.configOf(settings, topic, "segment.ms")).isEqualTo("123456");
            }
            assertThatThrownBy(() -> client.send(moons("s", "c", 35).build())).hasMessageContaining("max.points");
            assertThat(client.solve(request("s", "r", 1.0).build())
                            .get(0)
                            .assignments()
                            .getPointIds())
                    .hasSize(40);
        }
    }

    @Test
    void withoutTheRightToChangeTopicsTheOperatorIsToldWhatToSet() throws Exception {
        try (SecuredKafka kafka = new SecuredKafka(folder)) {
            Settings settings = kafka.settings("worker", SecuredKafka.PASSWORD)
                    .with(Map.of(
                            "http.port",
                            "0",
                            "partitions",
                            "1",
                            "state.dir",
                            folder.resolve("state").toString(),
                            "kafka.topic.min.cleanable.dirty.ratio",
                            "0"));
            TestKafka.startWorker(settings).close();
            assertRefused(
                    settings,
                    "max.message.bytes",
                    "16000000",
                    "max.message.bytes=16100000",
                    "sluice.worker-routed-repartition",
                    "kafka-configs.sh");
            TestKafka.startWorker(settings.with(Map.of("max.message.bytes", "2000000")))
                    .close();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "acks,1",
        "producer.acks,0",
        "main.consumer.auto.offset.reset,latest",
        "restore.consumer.isolation.level,read_uncommitted",
        "topic.cleanup.policy,delete",
        "topic.retention.ms,1000",
        "topic.unclean.leader.election.enable,true",
        "producer.partitioner.ignore.keys,true",
        "partitioner.class,org.apache.kafka.clients.producer.RoundRobinPartitioner",
        "processing.exception.handler,org.apache.kafka.streams.errors.LogAndContinueProcessingExceptionHandler",
        "topic.max.message.bytes,100000",
        "max.request.size,100000"
    })
    void aPropertyThatWouldVoidAGuaranteeIsRefused(String property, String value) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Worker.start(TestKafka.settings(folder, "kafka." + property, value)))
                .withMessageContaining("kafka." + property);
    }

    private static void assertRefused(Settings settings, String key, String value, String... advice) {
        try (Worker worker = Worker.start(settings.with(Map.of(key, value)))) {
            assertThatThrownBy(worker::awaitReady)
                    .hasMessageContainingAll(advice)
                    .hasMessageNotContaining("StreamsResetter");
        }
    }
}
