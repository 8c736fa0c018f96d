package dev.sluice.groups.engine;

import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.RunnableFuture;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs one review at a time, which bounds what reviews take from the updates. Nothing waits for it, so it holds no data in a queue. */
public final class ReviewThread {
    static final ReviewThread SHARED = new ReviewThread();

    private final Semaphore free = new Semaphore(1);

    /** How a review ended. It was cancelled if it is neither done nor has a failure. */
    public record Ended(boolean done, @Nullable Throwable failure, Duration took) {}

    /** Returns false if another is running. Otherwise the listener is told once the review has let go of the thread. */
    public boolean offer(RunnableFuture<?> review, Consumer<Ended> listener) {
        if (!free.tryAcquire()) {
            return false;
        }
        Thread thread = new Thread(() -> listener.accept(run(review)), "sluice-review");
        thread.setDaemon(true);
        try {
            thread.start();
        } catch (OutOfMemoryError e) {
            free.release();
            throw e;
        }
        return true;
    }

    private Ended run(RunnableFuture<?> review) {
        long began = System.nanoTime();
        boolean done = false;
        Throwable failure = null;
        try {
            review.run();
            review.get();
            done = true;
        } catch (ExecutionException e) {
            failure = e.getCause();
        } catch (CancellationException | InterruptedException e) {
            // Its owner has no more use for it.
        } finally {
            free.release();
        }
        return new Ended(done, failure, Duration.ofNanos(System.nanoTime() - began));
    }
}
