package dev.sluice.kafka.worker;

import static dev.sluice.testing.Messages.chunk;
import static dev.sluice.testing.Messages.moons;
import static dev.sluice.testing.Messages.request;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.client.Result;
import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.config.Settings;
import dev.sluice.testing.Messages;
import dev.sluice.testing.Processes;
import dev.sluice.testing.Samples;
import dev.sluice.testing.TestKafka;
import dev.sluice.testing.TopicReader;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.Topics;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.quota.ClientQuotaAlteration;
import org.apache.kafka.common.quota.ClientQuotaEntity;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Much waiting work, and brokers that are run by someone else. */
class BacklogIT {
    @TempDir
    Path folder;

    @Test
    void aBacklogIsCommittedInGroupsAndMakesNoBatchLate() throws Exception {
        Settings settings = TestKafka.settings(folder, "after.batch.timeout.seconds", "1");
        createTopics(settings);
        int batches = 10_000;
        try (KafkaProducer<byte[], byte[]> producer = TestKafka.producer(settings)) {
            Future<?> last = null;
            for (int i = 0; i < batches; i++) {
                last = producer.send(new ProducerRecord<>(
                        settings.topics().chunks(),
                        0,
                        null,
                        Messages.framed(chunk("s", "b" + i, BatchMode.UPSERT, i % 50, HalfMoons.points(1, i))
                                .build())));
            }
            last.get();
            for (String batch : List.of("b" + (batches - 1), "never")) {
                producer.send(new ProducerRecord<>(
                                settings.topics().requests(),
                                1,
                                null,
                                Messages.framed(request("s", "after " + batch, 1.0)
                                        .setAfterBatch(batch)
                                        .build())))
                        .get();
            }
        }
        Worker worker = TestKafka.startWorker(settings);
        try (worker;
                TopicReader receipts =
                        new TopicReader(settings, settings.topics().receipts())) {
            await().atMost(Duration.ofMinutes(2)).until(() -> receipts.records().size() == batches + 2);
            assertThat(receipts.messages(Receipt.class))
                    .filteredOn(receipt -> receipt.getCode() != null)
                    .extracting(Receipt::getId)
                    .containsExactly("after never");
            // Each transaction takes an offset for its marker.
            assertThat(receipts.records().get(batches).offset() - batches).isLessThan(batches / 10);
        }
    }

    @Test
    void solvesThatWaitHoldNoPoints() throws Exception {
        Settings settings = TestKafka.settings(folder);
        List<String> command = Processes.sluice(
                "worker",
                "--http-port=0",
                "--state-dir=" + folder.resolve("state"),
                "--bootstrap-servers=" + TestKafka.bootstrapServers(),
                "-Xtopic.prefix=" + settings.topics().prefix(),
                "-Xpartitions=3");
        command.replaceAll(argument -> argument.startsWith("-Xmx") ? "-Xmx96m" : argument);
        Path log = folder.resolve("log");
        Process worker = Processes.start(new ProcessBuilder(command), log);
        int streams = Integer.getInteger("streams", 100);
        try {
            Processes.awaitReady(worker, log);
            try (SluiceClient client = TestKafka.client(settings);
                    TopicReader receipts =
                            new TopicReader(settings, settings.topics().receipts())) {
                double[][] points = Samples.blobs(new Random(1), 100, 1000);
                IntStream.range(0, streams)
                        .forEach(i -> client.send(chunk("s" + i, "b", BatchMode.REPLACE, 0, points)
                                .build()));
                IntStream.range(0, streams)
                        .forEach(i -> client.submit(
                                request("s" + i, "r", 0.0).setOptions(null).build()));
                await().atMost(Duration.ofMinutes(2))
                        .until(() -> receipts.records().size() == 2 * streams);
                assertThat(receipts.messages(Receipt.class)).allMatch(receipt -> receipt.getCode() == null);
            }
            assertThat(Files.readString(log)).doesNotContain("OutOfMemory");
        } finally {
            Processes.stop(worker);
        }
    }

    @Test
    void partitionsCanBeAddedToAnyPublicTopic() throws Exception {
        Settings settings = TestKafka.settings(folder, "partitions", "1", "kafka.request.timeout.ms", "30000");
        Topics topics = settings.topics();
        Worker worker = TestKafka.startWorker(settings);
        try (worker;
                SluiceClient client = TestKafka.client(settings);
                Admin admin = Admin.create(settings.kafka())) {
            client.send(moons("s", "b", 40).build());
            int count = 1;
            for (List<String> grown : List.of(List.of(topics.chunks()), topics.all())) {
                NewPartitions more = NewPartitions.increaseTo(++count);
                admin.createPartitions(grown.stream().collect(Collectors.toMap(name -> name, name -> more)))
                        .all()
                        .get();
                try (KafkaProducer<byte[], byte[]> producer = TestKafka.producer(settings)) {
                    DatasetChunk added = chunk("s", "on " + count, BatchMode.UPSERT, 100 + count, new double[1][2])
                            .build();
                    producer.send(new ProducerRecord<>(topics.chunks(), count - 1, null, Messages.framed(added)))
                            .get();
                }
                Result result = client.solve(request("s", "r" + count, 1.0)
                                .setAfterBatch("on " + count)
                                .build())
                        .get(0);
                assertThat(result.assignments().getPointIds()).hasSize(39 + count);
            }
        }
    }

    @Test
    void aLargeBatchGetsThroughAQuota() throws Exception {
        Settings settings = TestKafka.settings(folder, "partitions", "1");
        String user = UUID.randomUUID().toString();
        Worker worker = TestKafka.startWorker(settings);
        try (worker;
                Admin admin = Admin.create(settings.kafka())) {
            admin.alterClientQuotas(List.of(new ClientQuotaAlteration(
                            new ClientQuotaEntity(Map.of("client-id", user)),
                            List.of(new ClientQuotaAlteration.Op("producer_byte_rate", 100_000.0)))))
                    .all()
                    .get();
            try (SluiceClient client = TestKafka.client(settings.with(Map.of("kafka.client.id", user)))) {
                DatasetChunk batch = chunk("s", "b", BatchMode.REPLACE, 0, Samples.blobs(new Random(1), 250, 1000))
                        .build();
                assertThat(client.send(batch).getPoints()).isEqualTo(250);
            }
        }
    }

    private static void createTopics(Settings settings) throws Exception {
        try (Admin admin = Admin.create(settings.kafka())) {
            admin.createTopics(settings.topics().all().stream()
                            .map(name -> new NewTopic(name, 3, (short) 1))
                            .toList())
                    .all()
                    .get();
        }
    }
}
