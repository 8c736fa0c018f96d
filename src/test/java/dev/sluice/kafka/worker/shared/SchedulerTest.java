package dev.sluice.kafka.worker.shared;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class SchedulerTest {

    private final CountDownLatch release = new CountDownLatch(1);
    private final Callable<Boolean> blocked = () -> release.await(1, TimeUnit.MINUTES);

    @Test
    void aSmallStepPassesLongOnesThatHoldEveryThread() throws Exception {
        try (Scheduler scheduler = new Scheduler(1)) {
            Scheduler.Ticket<Boolean> first = scheduler.submit(blocked, false, waited -> {});
            Scheduler.Ticket<Boolean> second = scheduler.submit(() -> true, false, waited -> {});
            assertThat(scheduler.submit(() -> 7, true, waited -> {}).future.get(30, TimeUnit.SECONDS))
                    .isEqualTo(7);
            assertThat(first.future.isDone() || second.future.isDone()).isFalse();
            release.countDown();
            assertThat(second.future.get(30, TimeUnit.SECONDS)).isTrue();
        }
    }

    @Test
    void neitherAnIdleSchedulerNorALongStepKeepsPollsBrief() throws Exception {
        try (Scheduler scheduler = new Scheduler(1)) {
            assertThat(scheduler.hasResultSoon()).isFalse();
            synchronized (scheduler) {
                scheduler.submit(blocked, false, waited -> {});
                assertThat(scheduler.hasResultSoon()).isTrue();
            }
            scheduler.submit(() -> true, false, waited -> {});
            await().until(() -> !scheduler.hasResultSoon());
            assertThat(scheduler.running()).isEqualTo(1);
        }
    }

    @Test
    void aLargeStepWaitsForAThreadUntilAnotherIsCancelled() throws Exception {
        try (Scheduler scheduler = new Scheduler(1)) {
            Scheduler.Ticket<Boolean> first = scheduler.submit(blocked, false, waited -> {});
            Scheduler.Ticket<Boolean> second =
                    scheduler.submit(() -> !Thread.currentThread().isInterrupted(), false, waited -> {});
            scheduler.submit(() -> 7, true, waited -> {}).future.get(30, TimeUnit.SECONDS);
            assertThat(second.future.isDone()).isFalse();
            first.cancel();
            assertThat(second.future.get(30, TimeUnit.SECONDS)).isTrue();
            assertThat(first.hasEnded()).isTrue();
        }
    }
}
