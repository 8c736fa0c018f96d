package dev.sluice.kafka.worker;

import static dev.sluice.testing.Messages.chunk;
import static dev.sluice.testing.Messages.moons;
import static dev.sluice.testing.Messages.request;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.client.SluiceClient;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.ReceiptOutcome;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OrderAndTimeTest {
    private static final long TEN_MINUTES = 600_000;

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(longs = {0, 365})
    void aRecordFromTheFutureDropsNothingFromALiveStreamOrAReplay(long daysAgo) {
        Instant now = Instant.now();
        Instant then = now.minus(Duration.ofDays(daysAgo));
        try (Rig rig = new Rig(folder)) {
            rig.send(moons("s", "recent", 55).setWindowMs(TEN_MINUTES), then);
            rig.send(point("future", 100), now.plus(Duration.ofMinutes(50)));
            rig.send(point("later", 101), then.plusSeconds(1));
            assertThat(rig.receipt("later").getPoints()).isEqualTo(57);
            rig.pass(Duration.ofMinutes(30));
            rig.send(point("last", 102), then.plus(Duration.ofMinutes(20)));
            assertThat(rig.receipt("last").getPoints()).isOne();
        }
    }

    @Test
    void aProducerWhoseClockIsAlwaysAheadStillHasAWindow() {
        Instant ahead = Instant.now().plus(Duration.ofDays(1));
        try (Rig rig = new Rig(folder)) {
            rig.send(moons("s", "first", 5).setWindowMs(TEN_MINUTES), ahead);
            rig.pass(Duration.ofMinutes(6));
            rig.send(point("second", 100), ahead);
            rig.pass(Duration.ofMinutes(6));
            rig.send(point("third", 101), ahead);
            assertThat(List.of(
                            rig.receipt("second").getPoints(),
                            rig.receipt("third").getPoints()))
                    .containsExactly(6, 2);
        }
    }

    @Test
    void aRequestThatOvertakesADeletionIsAnsweredFromTheBatchThatItNames() {
        try (Rig rig = new Rig(folder)) {
            rig.send(moons("s", "old", 40));
            rig.send(request("s", "r", 1.0).setAfterBatch("new"));
            rig.send(SluiceClient.batch("s", BatchMode.DELETE_STREAM));
            rig.send(moons("s", "new", 10));
            assertThat(rig.receipt("r").getOutcome()).isEqualTo(ReceiptOutcome.FINISHED);
            assertThat(rig.assignments().get(0).getPointIds()).hasSize(10);
        }
    }

    @Test
    void nothingIsOverdueUntilTheBacklogIsWorkedOff() {
        try (Rig rig = new Rig(folder)) {
            rig.services.catchUp().reached(0);
            rig.send(moons("s", "half", 5).setCount(2));
            rig.send(request("s", "r", 1.0).setAfterBatch("never"));
            rig.pass(Duration.ofHours(1));
            assertThat(rig.records("receipts")).isEmpty();
            rig.services.catchUp().reached(Long.MAX_VALUE);
            rig.pass(Duration.ofSeconds(1));
            assertThat(List.of(rig.receipt("half").getCode(), rig.receipt("r").getCode()))
                    .containsExactly("BATCH_EXPIRED", "AFTER_BATCH_FAILED");
            assertThat(rig.services.waitingBytes()).hasValue(0);
        }
    }

    @Test
    void aBatchWithAnOverLongIdGetsOneReceiptAndEachChunkIsADeadLetter() {
        String tooLong = "x".repeat(400);
        try (Rig rig = new Rig(folder)) {
            for (int index = 0; index < 3; index++) {
                rig.send(moons("s", tooLong + "a", 1).setIndex(index).setCount(3));
                rig.send(moons("s", tooLong + "b", 1).setIndex(index).setCount(3));
                rig.send(moons(tooLong, "b", 1).setIndex(index).setCount(3));
                rig.send(request("s", tooLong, 1.0));
            }
            assertThat(rig.read("receipts", Receipt.class))
                    .hasSize(4)
                    .allMatch(receipt -> receipt.getCause().contains("max.id.length"));
            assertThat(rig.records("dead-letters")).hasSize(12);
        }
    }

    @Test
    void requestsThatWouldFillTheHeapWhileTheyWaitAreRefused() {
        try (Rig rig = new Rig(folder)) {
            rig.services.waitingBytes().set(rig.services.settings().waitingBytes());
            rig.send(request("s", "fits", 1.0).setAfterBatch("b"));
            rig.send(request("t", "over", 1.0).setAfterBatch("b"));
            assertThat(rig.receipts("fits")).isEmpty();
            assertThat(rig.receipt("over").getCode()).isEqualTo("TOO_LARGE");
        }
    }

    private static DatasetChunk.Builder point(String batch, int id) {
        return chunk("s", batch, BatchMode.UPSERT, id, new double[1][2]);
    }
}
