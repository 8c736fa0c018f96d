package dev.sluice.kafka.worker.shared;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.groups.engine.Reviewer;
import dev.sluice.kafka.worker.health.Telemetry;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class ReviewsTest {
    private final Telemetry telemetry = new Telemetry();
    private final Reviews reviews = new Reviews(telemetry);
    private final SolveMemory memory = new SolveMemory(1000);

    @Test
    void aReviewHoldsHalfOfItsSolvesMemoryUntilItIsCancelledAndNoOtherWaits() {
        SolveMemory.Share share = memory.ask(1000);
        FutureTask<Boolean> endless = new FutureTask<>(() -> new Semaphore(0).tryAcquire(1, TimeUnit.HOURS));

        assertThat(reviews.within(share, "solver", "s").offer(endless)).isTrue();
        assertThat(reviews.within(share, "other", "t").offer(new FutureTask<>(() -> 1)))
                .isFalse();
        share.release();
        SolveMemory.Share next = memory.ask(600);
        assertThat(next.isGranted()).isFalse();
        assertThat(reviews.bytesOf("solver")).isEqualTo(500);
        assertThat(reviews.bytesOf("other")).isZero();

        reviews.cancel();
        await().until(() -> ended("cancelled") == 1);
        assertThat(next.isGranted()).isTrue();
    }

    @Test
    void aReviewThatRunsOutOfMemoryIsCountedAndTheNextOneRuns() {
        Reviewer reviewer = reviews.within(memory.ask(1000), "solver", "s");

        assertThat(reviewer.offer(new FutureTask<>(() -> {
                    throw new OutOfMemoryError("in a test");
                })))
                .isTrue();
        await().until(() -> ended("failed") == 1);
        assertThat(reviewer.offer(new FutureTask<>(() -> 1))).isTrue();
        await().until(() -> ended("done") == 1);
    }

    private double ended(String outcome) {
        return telemetry
                .registry
                .get("sluice.reviews")
                .tag("outcome", outcome)
                .counter()
                .count();
    }
}
