package dev.sluice.core.compute;

import java.util.concurrent.CancellationException;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Parallel loops for one computation. The caller works too, so a loop ends even if no helper gets a core.
 *
 * <p>A solve runs thousands of loops that each take about as long as waking a thread. Helpers therefore stay awake
 * for the next loop, yielding to any other work, which a fork-join pool cannot be told to do.
 */
public final class Parallel {
    public static final Parallel SERIAL = new Parallel(1);

    private static final long LINGER_NANOS = 1_000_000;
    private static final long SPIN_NANOS = 300_000;
    private static final Executor HELPERS = Executors.newCachedThreadPool(task -> {
        Thread thread = new Thread(task, "sluice-helper");
        thread.setDaemon(true);
        return thread;
    });

    /** Helpers of all computations together. Past the cores they would only take turns, unless one computation asks for more. */
    private static final AtomicInteger ALL_HELPERS = new AtomicInteger();

    private static final int CORES = Runtime.getRuntime().availableProcessors();

    private final int threads;
    private final long startNanos = System.nanoTime();
    private final long limitNanos;
    private final AtomicInteger helpers = new AtomicInteger();
    private volatile @Nullable Loop current;

    /** Work on the half-open range [start, end). */
    public interface Range {
        void run(int start, int end);
    }

    /** A partial sum over the half-open range [start, end). */
    public interface RangeSum {
        double sum(int start, int end);
    }

    public Parallel(int threads) {
        this(threads, Long.MAX_VALUE);
    }

    /** Its loops throw {@link OutOfTime} once so much time has passed. */
    public Parallel(int threads, long limitNanos) {
        this.threads = threads;
        this.limitNanos = limitNanos;
    }

    /** Work that has no partial result ran past its limit. */
    public static final class OutOfTime extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    public int threads() {
        return threads;
    }

    /**
     * Runs the body for 0 to count − 1, handing the items out in order.
     *
     * @throws CancellationException if the calling thread is interrupted
     */
    public void forEach(int count, IntConsumer body) {
        IntConsumer timed = limitNanos == Long.MAX_VALUE
                ? body
                : item -> {
                    checkpoint();
                    body.accept(item);
                };
        if (threads == 1 || count <= 1) {
            for (int item = 0; item < count; item++) {
                throwIfInterrupted();
                timed.accept(item);
            }
            return;
        }
        Loop loop = new Loop(count, timed);
        current = loop;
        while (helpers.get() < Math.min(threads, count) - 1 && ALL_HELPERS.get() < Math.max(CORES, threads) - 1) {
            ALL_HELPERS.incrementAndGet();
            helpers.incrementAndGet();
            HELPERS.execute(this::help);
        }
        loop.work();
        loop.await();
        current = null;
        loop.rethrow();
    }

    /** Covers [0, size) with ranges of at most {@code grain} items. */
    public void ranges(int size, int grain, Range body) {
        forEach((size + grain - 1) / grain, i -> body.run(i * grain, Math.min(size, (i + 1) * grain)));
    }

    /** Adds partial sums in a fixed order, so the total does not depend on timing. */
    public double sum(int size, int grain, RangeSum body) {
        double[] parts = new double[(size + grain - 1) / grain];
        ranges(size, grain, (start, end) -> parts[start / grain] = body.sum(start, end));
        double total = 0;
        for (double part : parts) {
            total += part;
        }
        return total;
    }

    /** How many rows of this width are worth handing to another thread. */
    public static int grain(int width) {
        return Math.max(16, 16_384 / width);
    }

    /** For the long items of a loop, which must stop as soon as the loop would. */
    public void checkpoint() {
        Loop loop = current;
        throwIfInterrupted(loop == null ? Thread.currentThread() : loop.owner);
        if (System.nanoTime() - startNanos > limitNanos) {
            throw new OutOfTime();
        }
    }

    public static void throwIfInterrupted() {
        throwIfInterrupted(Thread.currentThread());
    }

    private static void throwIfInterrupted(Thread thread) {
        if (thread.isInterrupted()) {
            throw new CancellationException("the solve was interrupted");
        }
    }

    @SuppressWarnings("ThreadPriorityCheck")
    private void help() {
        long idleSince = System.nanoTime();
        while (System.nanoTime() - idleSince < LINGER_NANOS) {
            Loop loop = current;
            if (loop != null && loop.hasWork()) {
                loop.work();
                idleSince = System.nanoTime();
            } else {
                Thread.yield();
            }
        }
        helpers.decrementAndGet();
        ALL_HELPERS.decrementAndGet();
        // A loop that began just now counted on this helper.
        Loop late = current;
        if (late != null) {
            late.work();
        }
    }

    private static final class Loop {
        private final Thread owner = Thread.currentThread();
        private final int count;
        private final IntConsumer body;
        private final AtomicInteger next = new AtomicInteger();
        private final AtomicInteger finished = new AtomicInteger();
        private volatile @Nullable Throwable failure;

        Loop(int count, IntConsumer body) {
            this.count = count;
            this.body = body;
        }

        boolean hasWork() {
            return next.get() < count;
        }

        void work() {
            for (int item = next.getAndIncrement(); item < count; item = next.getAndIncrement()) {
                try {
                    if (failure == null) {
                        throwIfInterrupted(owner);
                        body.accept(item);
                    }
                } catch (RuntimeException | Error e) {
                    failure = e;
                }
                finished.incrementAndGet();
            }
        }

        void await() {
            long start = System.nanoTime();
            while (finished.get() < count) {
                if (System.nanoTime() - start < SPIN_NANOS) {
                    Thread.onSpinWait();
                } else {
                    LockSupport.parkNanos(50_000);
                }
            }
        }

        void rethrow() {
            Throwable thrown = failure;
            if (thrown instanceof RuntimeException exception) {
                throw exception;
            }
            if (thrown instanceof Error error) {
                throw error;
            }
        }
    }
}
