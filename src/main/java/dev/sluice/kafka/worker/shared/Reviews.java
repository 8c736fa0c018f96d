package dev.sluice.kafka.worker.shared;

import dev.sluice.groups.engine.ReviewThread;
import dev.sluice.groups.engine.Reviewer;
import dev.sluice.kafka.worker.health.Telemetry;
import java.util.Objects;
import java.util.concurrent.Future;
import java.util.concurrent.RunnableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The worker's reviews of followed groups, which run beside the updates, one at a time. A review takes half of its solve's memory with
 * it, and gives that back when it ends.
 */
public final class Reviews {
    private static final Logger LOG = LoggerFactory.getLogger(Reviews.class);

    private final ReviewThread thread = new ReviewThread();
    private final Telemetry telemetry;
    private volatile @Nullable Running running;

    private record Running(Object solver, Future<?> review, SolveMemory.Share memory) {}

    public Reviews(Telemetry telemetry) {
        this.telemetry = telemetry;
        telemetry.gauge(
                "sluice.reviews.running", "Reviews of followed groups under way", () -> running == null ? 0 : 1);
    }

    /** For one solve of a stream's solver, which has this share. */
    public Reviewer within(SolveMemory.Share share, Object solver, String stream) {
        return review -> start(review, share, solver, stream);
    }

    /** What this solver's review holds. Its solves need that much less meanwhile. */
    public long bytesOf(Object solver) {
        Running now = running;
        return now != null && now.solver.equals(solver) ? now.memory.bytes() : 0;
    }

    public void cancel() {
        Running now = running;
        if (now != null) {
            now.review.cancel(true);
        }
    }

    private synchronized boolean start(
            RunnableFuture<?> review, SolveMemory.Share share, Object solver, String stream) {
        if (running != null || !share.isGranted() || !thread.offer(review, ended -> end(stream, ended))) {
            return false;
        }
        running = new Running(solver, review, share.splitOffHalf());
        return true;
    }

    private synchronized void end(String stream, ReviewThread.Ended ended) {
        Objects.requireNonNull(running).memory.release();
        running = null;
        Throwable failure = ended.failure();
        String outcome = ended.done() ? "done" : failure == null ? "cancelled" : "failed";
        telemetry.countReview(outcome);
        if (failure == null) {
            LOG.debug(
                    "The review of stream {} is {} after {} ms",
                    stream,
                    outcome,
                    ended.took().toMillis());
        } else {
            LOG.error(
                    "The review of stream {} failed, so its groups neither split nor merge until one succeeds{}",
                    stream,
                    failure instanceof OutOfMemoryError ? "; raise the heap" : "",
                    failure);
        }
    }
}
