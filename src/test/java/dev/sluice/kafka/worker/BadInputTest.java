package dev.sluice.kafka.worker;

import static dev.sluice.testing.Messages.chunk;
import static dev.sluice.testing.Messages.moons;
import static dev.sluice.testing.Messages.request;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.client.SluiceClient;
import dev.sluice.testing.Messages;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.ReceiptOutcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BadInputTest {
    @TempDir
    Path folder;

    @Test
    void garbageBetweenGoodMessagesIsOneDeadLetterEach() {
        byte[] unknown = Messages.framed(moons("s", "x", 3).build());
        unknown[4]++;
        List<byte[]> garbage = Arrays.asList(
                null,
                new byte[0],
                "{}".getBytes(UTF_8),
                unknown,
                Messages.framed(request("s", "r").build()),
                new byte[] {2, 's', 9});
        try (Rig rig = new Rig(folder)) {
            rig.send(moons("s", "first", 20));
            garbage.forEach(bytes -> rig.input("chunks").pipeInput(bytes));
            rig.send(moons("s", "second", 30));
            assertThat(rig.receipt("second"))
                    .extracting(Receipt::getVersion, Receipt::getPoints)
                    .containsExactly(2L, 30);
            assertThat(rig.records("dead-letters"))
                    .zipSatisfy(
                            List.of("null", "empty", "JSON", "fingerprint", "is a LambdaRequest", "length of -5"),
                            (letter, cause) -> {
                                assertThat(new String(
                                                letter.headers()
                                                        .lastHeader("sluice.cause")
                                                        .value(),
                                                UTF_8))
                                        .contains(cause);
                                assertThat(new String(
                                                letter.headers()
                                                        .lastHeader("sluice.topic")
                                                        .value(),
                                                UTF_8))
                                        .isEqualTo("sluice.chunks");
                            });
            assertThat(rig.records("dead-letters").get(3).value()).isEqualTo(unknown);
        }
    }

    @Test
    void aBadBatchIsRejectedByItsPointAndLeavesTheStreamAsItWas() {
        try (Rig rig = new Rig(folder)) {
            rig.send(moons("s", "good", 20));
            rig.send(chunk("s", "nan", BatchMode.UPSERT, 70, new double[][] {{1, 1}, {1, Double.NaN}}));
            rig.send(chunk("s", "inf", BatchMode.REPLACE, 70, new double[][] {{Double.POSITIVE_INFINITY, 1}}));
            rig.send(chunk("s", "3d", BatchMode.UPSERT, 70, new double[][] {{1, 2, 3}}));
            for (int index = 0; index < 2; index++) {
                rig.send(chunk("s", "twice", BatchMode.UPSERT, 70 + index, new double[2][2])
                        .setIndex(index)
                        .setCount(2));
                rig.send(moons("s", "counts", 1).setIndex(index).setCount(2 + index));
            }
            rig.send(moons("s", "index", 1).setIndex(1));
            Map.of(
                            "nan",
                            "'71' has the value NaN",
                            "inf",
                            "'70' has the value Infinity",
                            "3d",
                            "'70' has 3 values",
                            "twice",
                            "'71' is in the batch twice",
                            "counts",
                            "disagree on count",
                            "index",
                            "index is 1")
                    .forEach((id, cause) -> assertRejected(rig.receipt(id), "INVALID", cause));
            rig.send(request("s", "r", 1.0));
            assertThat(rig.assignments()).singleElement().satisfies(result -> {
                assertThat(result.getVersion()).isOne();
                assertThat(result.getPointIds()).isEqualTo(HalfMoons.ids(0, 20));
            });
        }
    }

    @Test
    void aBadRequestIsRejectedByItsField() {
        try (Rig rig = new Rig(folder)) {
            rig.send(moons("s", "b", 20));
            rig.send(request("s", "negative", -1.0));
            rig.send(request("s", "nan", 1.0, Double.NaN));
            rig.send(request("s", "k", 1.0)
                    .setOptions(Messages.paper().setNeighbors(0).build()));
            rig.send(request("s", "count").setClusters(0));
            rig.send(request("s", "time", 1.0).setTimeLimitMs(0L));
            rig.send(request("", "nameless", 1.0));
            Map.of(
                            "negative",
                            "lambda",
                            "nan",
                            "lambda",
                            "k",
                            "neighbors",
                            "count",
                            "clusters",
                            "time",
                            "timeLimit",
                            "nameless",
                            "streamId is empty")
                    .forEach((id, field) -> assertRejected(rig.receipt(id), "INVALID", field));
            assertThat(rig.assignments()).isEmpty();
        }
    }

    @Test
    void whatNeverComesEndsInAReceipt() {
        try (Rig rig = new Rig(folder)) {
            rig.send(request("s", "empty", 1.0));
            rig.send(request("s", "never", 1.0).setAfterBatch("missing"));
            rig.send(moons("s", "half", 5).setCount(2));
            assertRejected(rig.receipt("empty"), "NO_DATA", "no points");
            assertThat(rig.receipts("never")).isEmpty();
            rig.pass(Duration.ofSeconds(200));
            assertRejected(rig.receipt("never"), "AFTER_BATCH_FAILED", "after.batch.timeout.seconds");
            rig.send(request("s", "doomed", 1.0).setAfterBatch("half"));
            rig.pass(Duration.ofSeconds(110));
            assertRejected(rig.receipt("half"), "BATCH_EXPIRED", "only 1 of its 2 chunks");
            assertRejected(rig.receipt("doomed"), "AFTER_BATCH_FAILED", "was rejected");
        }
    }

    @Test
    void pastALimitTheReceiptNamesTheSetting() {
        try (Rig rig = new Rig(
                folder,
                "max.points",
                "50",
                "max.dimensions",
                "3",
                "max.neighbors",
                "20",
                "max.id.length",
                "30",
                "max.lambdas",
                "2",
                "max.unfinished.batches",
                "1",
                "max.queued.requests",
                "1",
                "max.streams",
                "2",
                "max.solve.seconds",
                "9")) {
            rig.send(moons("s", "fits", 40));
            rig.send(chunk("s", "max.points", BatchMode.UPSERT, 40, new double[11][2]));
            rig.send(chunk("t", "max.dimensions", BatchMode.REPLACE, 0, new double[1][4]));
            rig.send(moons("x".repeat(31), "max.id.length", 1));
            rig.send(moons("s", "open", 1).setCount(2));
            rig.send(moons("s", "max.unfinished.batches", 1).setCount(2));
            rig.send(moons("t", "second", 1));
            rig.send(moons("u", "max.streams", 1));
            rig.send(request("s", "max.neighbors", 1.0)
                    .setOptions(Messages.paper().setNeighbors(21).build()));
            rig.send(request("s", "max.lambdas", 1.0, 2.0, 3.0));
            rig.send(request("s", "max.solve.seconds", 1.0).setTimeLimitMs(9001L));
            rig.send(request("s", "queued", 1.0));
            rig.send(request("s", "max.queued.requests", 1.0));
            for (String setting : List.of(
                    "points",
                    "dimensions",
                    "id.length",
                    "unfinished.batches",
                    "streams",
                    "neighbors",
                    "lambdas",
                    "solve.seconds",
                    "queued.requests")) {
                assertRejected(rig.receipt("max." + setting), "LIMIT_EXCEEDED", "max." + setting);
            }
            assertThat(rig.assignments())
                    .singleElement()
                    .satisfies(result -> assertThat(result.getPointIds()).hasSize(40));
        }
    }

    @Test
    void whatCannotFitInMemoryIsRefused() {
        try (Rig rig = new Rig(folder.resolve("wide"), "max.stream.mb", "1")) {
            rig.send(chunk("s", "wide", BatchMode.REPLACE, 0, new double[200][3000]));
            assertRejected(rig.receipt("wide"), "LIMIT_EXCEEDED", "max.stream.mb");
        }
        try (Rig rig = new Rig(folder, "solve.memory.mb", "1", "max.message.bytes", "100000")) {
            rig.send(moons("s", "huge", 4000));
            rig.send(moons("s", "b", 1500));
            rig.send(request("s", "r", 1.0));
            rig.send(moons("s", "long", 5000));
            assertRejected(rig.receipt("huge"), "TOO_LARGE", "solve.memory.mb");
            assertRejected(rig.receipt("r"), "TOO_LARGE", "solve.memory.mb");
            assertThat(rig.records("dead-letters"))
                    .singleElement()
                    .satisfies(letter -> assertThat(new String(
                                    letter.headers().lastHeader("sluice.cause").value(), UTF_8))
                            .contains("max.message.bytes"));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"../x", "<script>", "=1+1", "a\nb"})
    void oddIdsStayText(String id) throws IOException {
        try (Rig rig = new Rig(folder.resolve("state"))) {
            rig.send(SluiceClient.batch(id, BatchMode.REPLACE)
                    .setBatchId(id)
                    .setPoints(SluiceClient.points(List.of(id), new double[1][1])));
            rig.send(request(id, id, 1.0));
            assertThat(rig.assignments())
                    .singleElement()
                    .satisfies(result -> assertThat(List.of(
                                    result.getStreamId(), result.getPointIds().get(0)))
                            .containsOnly(id));
            assertThat(rig.services.telemetry().registry.scrape()).doesNotContain(id);
            try (Stream<Path> files = Files.walk(folder)) {
                assertThat(files.map(Path::toString)).noneMatch(name -> name.contains(id) || name.endsWith("/x"));
            }
        }
    }

    private static void assertRejected(Receipt receipt, String code, String cause) {
        assertThat(receipt.getOutcome()).as(receipt.getId()).isEqualTo(ReceiptOutcome.REJECTED);
        assertThat(receipt.getCode()).as(receipt.getCause()).isEqualTo(code);
        assertThat(receipt.getCause()).contains(cause);
    }
}
