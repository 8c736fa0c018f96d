package dev.sluice.kafka.worker.shared;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs steps in the order they come, on the solver threads. A stream has one step at a time, so
 * streams take turns. When long steps hold every thread, one more thread serves small ones.
 */
public final class Scheduler implements AutoCloseable {
    private static final long LONG_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    /** Longer than a stream thread takes to come round to a step that has ended. */
    private static final long JUST_NOW_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

    private final int threads;
    private final Set<Ticket<?>> queue = new LinkedHashSet<>();
    private final List<Ticket<?>> running = new ArrayList<>();
    private final List<Thread> workers = new ArrayList<>();
    private long lastEnd = System.nanoTime() - JUST_NOW_NANOS;
    private boolean closed;

    /** A submitted step. */
    public final class Ticket<T> {
        public final FutureTask<T> future;
        private final boolean small;
        private final LongConsumer onStart;
        private long since = System.nanoTime();
        private volatile boolean ended;

        private Ticket(Callable<T> work, boolean small, LongConsumer onStart) {
            future = new FutureTask<>(work);
            this.small = small;
            this.onStart = onStart;
        }

        /** Whether its thread has let go of it. A cancelled future is done long before that. */
        public boolean hasEnded() {
            return ended;
        }

        public void cancel() {
            future.cancel(true);
            synchronized (Scheduler.this) {
                if (queue.remove(this)) {
                    ended = true;
                }
            }
        }
    }

    public Scheduler(int threads) {
        this.threads = threads;
    }

    /** {@code onStart} is told how many nanoseconds the step waited here. */
    public synchronized <T> Ticket<T> submit(Callable<T> work, boolean small, LongConsumer onStart) {
        for (int i = workers.size(); i <= threads; i++) {
            Thread worker = new Thread(this::serve, "sluice-solver-" + i);
            worker.setDaemon(true);
            workers.add(worker);
            worker.start();
        }
        Ticket<T> ticket = new Ticket<>(work, small, onStart);
        queue.add(ticket);
        notifyAll();
        return ticket;
    }

    public synchronized int running() {
        return running.size();
    }

    /** Whether a step has only just ended, or is about to start, or is still short. */
    public synchronized boolean hasResultSoon() {
        long now = System.nanoTime();
        return now - lastEnd < JUST_NOW_NANOS || choose() != null || !allLong(now);
    }

    @Override
    public synchronized void close() {
        closed = true;
        running.forEach(ticket -> ticket.future.cancel(true));
        notifyAll();
    }

    private void serve() {
        for (Ticket<?> ticket = take(); ticket != null; ticket = take()) {
            ticket.future.run();
            // A cancellation's interrupt must not reach the next step.
            Thread.interrupted();
            finish(ticket);
        }
    }

    private synchronized @Nullable Ticket<?> take() {
        while (!closed) {
            Ticket<?> next = choose();
            if (next != null) {
                queue.remove(next);
                running.add(next);
                next.onStart.accept(System.nanoTime() - next.since);
                next.since = System.nanoTime();
                return next;
            }
            try {
                wait(queue.isEmpty() ? 0 : 10);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                break;
            }
        }
        return null;
    }

    private @Nullable Ticket<?> choose() {
        boolean threadFree = running.size() < threads;
        boolean allLong = allLong(System.nanoTime());
        return queue.stream()
                .filter(ticket -> threadFree || (ticket.small && allLong))
                .findFirst()
                .orElse(null);
    }

    private boolean allLong(long now) {
        return running.stream().allMatch(ticket -> now - ticket.since > LONG_NANOS);
    }

    private synchronized void finish(Ticket<?> ticket) {
        lastEnd = System.nanoTime();
        running.remove(ticket);
        ticket.ended = true;
        notifyAll();
    }
}
