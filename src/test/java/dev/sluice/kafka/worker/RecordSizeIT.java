package dev.sluice.kafka.worker;

import static dev.sluice.testing.Messages.chunk;
import static dev.sluice.testing.Messages.moons;
import static dev.sluice.testing.Messages.request;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.worker.state.InternalTopics;
import dev.sluice.testing.Http;
import dev.sluice.testing.Messages;
import dev.sluice.testing.TestKafka;
import dev.sluice.testing.TopicReader;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.LambdaRequest;
import dev.sluice.wire.MalformedMessageException;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.ReceiptOutcome;
import dev.sluice.wire.Topics;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** No message stops a worker, whatever size it grows to on its way. */
class RecordSizeIT {
    @TempDir
    Path folder;

    @Test
    void columnNamesWithoutPointsToAssignAreNotStored() throws Exception {
        Settings settings = TestKafka.settings(folder, "partitions", "1");
        Worker worker = TestKafka.startWorker(settings);
        try (worker;
                SluiceClient client = TestKafka.client(settings);
                TopicReader receipts =
                        new TopicReader(settings, settings.topics().receipts())) {
            client.send(moons("s", "b", 40).build());
            TestKafka.sendWhole(
                    settings,
                    request("s", "r", 1.0)
                            .setAssignColumns(Collections.nCopies(64_000, "x".repeat(100)))
                            .build());
            assertThat(receipts.receipt("r").getOutcome()).isEqualTo(ReceiptOutcome.FINISHED);
        }
    }

    /** The limits that have settings are lifted, so that they hide nothing. */
    @Test
    void everyFieldAtItsLimitGetsAnAnswerAndNoRecordIsRefused() throws Exception {
        int bytes = 1_200_000;
        Settings settings = TestKafka.settings(
                folder,
                "partitions",
                "1",
                "max.message.bytes",
                String.valueOf(bytes + 2000),
                "max.id.length",
                "999999999",
                "max.lambdas",
                "999999999",
                "max.dimensions",
                "999999999",
                "max.neighbors",
                "999999999",
                "batch.timeout.seconds",
                "1",
                "after.batch.timeout.seconds",
                "1");
        Extremes extremes = new Extremes(new Random(Long.getLong("seed", 1)), bytes, 20_000);
        List<Extremes.Case> cases = new ArrayList<>(
                extremes.of(moons("s", "b", 9).setColumns(List.of("x", "y")).build()));
        cases.addAll(
                extremes.of(request("s", "r").setFind(true).setWithPoints(true).build()));
        assertThat(cases)
                .extracting(Extremes.Case::field)
                .contains("points", "columns", "lambdas", "assignColumns", "options");
        Topics topics = settings.topics();
        Worker worker = TestKafka.startWorker(settings);
        try (worker;
                SluiceClient client = TestKafka.client(settings);
                TopicReader receipts = new TopicReader(settings, topics.receipts())) {
            TestKafka.configure(settings, topics.chunks(), "max.message.bytes", 2 * bytes);
            TestKafka.configure(settings, topics.requests(), "max.message.bytes", 2 * bytes);
            client.send(moons("s", "first", 40).build());
            int expected = 1;
            try (KafkaProducer<byte[], byte[]> producer =
                    TestKafka.producer(settings.with(Map.of("kafka.max.request.size", "9000000")))) {
                for (Extremes.Case extreme : cases) {
                    for (SpecificRecord message : withWhatPublishesIt(extreme, expected)) {
                        String topic = message instanceof DatasetChunk ? topics.chunks() : topics.requests();
                        producer.send(new ProducerRecord<>(topic, Messages.framed(message)))
                                .get();
                        expected++;
                    }
                }
            }
            int all = expected;
            await().atMost(Duration.ofMinutes(2))
                    .untilAsserted(() -> assertThat(receipts.records()).hasSize(all));
            assertThat(receipts.messages(Receipt.class))
                    .extracting(Receipt::getCause)
                    .filteredOn(Objects::nonNull)
                    .as("a refused record would be remembered")
                    .noneMatch(cause -> cause.startsWith("the answer"));
            assertThat(client.solve(request("s", "last", 1.0).build())).hasSize(1);
        }
    }

    /** Each message gets an address of its own, and each chunk a request for all that it brought. */
    private static List<SpecificRecord> withWhatPublishesIt(Extremes.Case extreme, int number) {
        if (extreme.message() instanceof LambdaRequest request) {
            request.setRequestId(extreme.field().equals("requestId") ? request.getRequestId() : "r" + number);
            return List.of(request);
        }
        DatasetChunk chunk = (DatasetChunk) extreme.message();
        chunk.setBatchId(extreme.field().equals("batchId") ? chunk.getBatchId() : "b" + number);
        chunk.setStreamId(extreme.field().equals("streamId") ? chunk.getStreamId() : "s" + number);
        boolean isWide = chunk.getPoints().get(0).getValues().size() > 4096;
        return isWide
                ? List.of(chunk)
                : List.of(
                        chunk,
                        request(chunk.getStreamId(), "r" + number)
                                .setFind(true)
                                .setWithPoints(true)
                                .setAfterBatch(chunk.getBatchId())
                                .build());
    }

    @Test
    void aRecordThatTheBrokerRefusesIsCutOrRejectedOrADeadLetter() throws Exception {
        Settings settings = TestKafka.settings(folder, "partitions", "1", "max.dimensions", "100000");
        Topics topics = settings.topics();
        InternalTopics internal = new InternalTopics(topics);
        Worker worker = TestKafka.startWorker(settings);
        try (worker;
                SluiceClient client = TestKafka.client(settings);
                TopicReader receipts = new TopicReader(settings, topics.receipts());
                TopicReader dead = new TopicReader(settings, topics.deadLetters())) {
            client.send(moons("many", "b", 20_000).build());
            client.send(chunk("wide", "b", BatchMode.REPLACE, 0, new double[2][20_000])
                    .build());
            for (String topic :
                    List.of(topics.assignments(), topics.receipts(), topics.deadLetters(), internal.routed())) {
                TestKafka.configure(settings, topic, "max.message.bytes", 100_000);
            }

            assertThatThrownBy(() -> client.solve(request("wide", "r", 1.0).build()))
                    .hasMessageContainingAll("TOO_LARGE", topics.assignments());
            assertThat(client.solve(request("many", "r", 1.0).build())
                            .get(0)
                            .assignments()
                            .getPointIds())
                    .hasSize(20_000);
            assertThatThrownBy(() -> client.assign("many", HalfMoons.points(5000, 2)))
                    .hasMessageContainingAll("TOO_LARGE", topics.receipts());
            TestKafka.sendWhole(settings, moons("many", "large", 8000).build());
            assertThat(dead.causes(1)).singleElement().asString().contains(internal.routed());

            TestKafka.configure(settings, internal.state(), "max.message.bytes", 20_000);
            TestKafka.sendWhole(settings, moons("many", "stored", 2000).build());
            assertThat(receipts.receipt("stored").getPoints()).isEqualTo(2000);
            assertThat(Http.status(worker.httpPort(), "/livez")).isEqualTo(200);
        }
    }

    @Test
    void itemsThatWouldFillTheHeapAreRefusedBeforeTheyAreMade() {
        int items = (int) (Runtime.getRuntime().maxMemory() / 100);
        byte[] message = Messages.framed(request("s", "r")
                .setAssignColumns(Collections.nCopies(items, ""))
                .build());
        assertThatThrownBy(() -> Messages.CODEC.decode(message, LambdaRequest.class))
                .isInstanceOf(MalformedMessageException.class)
                .hasMessageContainingAll("assignColumns", "heap");
    }
}
