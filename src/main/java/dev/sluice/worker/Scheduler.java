package dev.sluice.worker;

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
 * Runs steps in the order they come, within the solver threads and the memory budget. A stream has one step at a time, so
 * streams take turns. When long steps hold every thread, one more thread serves small ones.
 */
final class Scheduler implements AutoCloseable {
    /** A step that needs less memory than this is small: some ten thousand points in a few dimensions. */
    private static final long SMALL_BYTES = 64 << 20;

    private static final long LONG_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    private final long memory;
    private final int threads;
    private final Set<Ticket<?>> queue = new LinkedHashSet<>();
    private final List<Ticket<?>> running = new ArrayList<>();
    private final List<Thread> workers = new ArrayList<>();
    private boolean closed;

    /** A submitted step. */
    final class Ticket<T> {
        final FutureTask<T> future;
        private final long bytes;
        private final LongConsumer onStart;
        private long since = System.nanoTime();
        private volatile boolean ended;

        private Ticket(Callable<T> work, long bytes, LongConsumer onStart) {
            future = new FutureTask<>(work);
            this.bytes = bytes;
            this.onStart = onStart;
        }

        /** Whether its thread has let go of it. A cancelled future is done long before that. */
        boolean hasEnded() {
            return ended;
        }

        void cancel() {
            future.cancel(true);
            synchronized (Scheduler.this) {
                if (queue.remove(this)) {
                    ended = true;
                }
            }
        }
    }

    Scheduler(int threads, long memory) {
        this.threads = threads;
        this.memory = memory;
    }

    /** {@code onStart} is told how many nanoseconds the step waited here. */
    synchronized <T> Ticket<T> submit(Callable<T> work, long bytes, LongConsumer onStart) {
        for (int i = workers.size(); i <= threads; i++) {
            Thread worker = new Thread(this::serve, "sluice-solver-" + i);
            worker.setDaemon(true);
            workers.add(worker);
            worker.start();
        }
        Ticket<T> ticket = new Ticket<>(work, bytes, onStart);
        queue.add(ticket);
        notifyAll();
        return ticket;
    }

    synchronized int running() {
        return running.size();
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
        long now = System.nanoTime();
        boolean threadFree = running.size() < threads;
        boolean allLong = running.stream().allMatch(ticket -> now - ticket.since > LONG_NANOS);
        long used = running.stream().mapToLong(ticket -> ticket.bytes).sum();
        // Small steps may pass a large one that waits for memory; other large ones may not, or it would starve.
        boolean largeMayStart = threadFree;
        for (Ticket<?> ticket : queue) {
            if (ticket.bytes <= Math.min(SMALL_BYTES, memory / 8)
                    ? threadFree || allLong
                    : largeMayStart && fits(ticket, used)) {
                return ticket;
            }
            largeMayStart = false;
        }
        return null;
    }

    private boolean fits(Ticket<?> ticket, long used) {
        return running.isEmpty() || used + ticket.bytes <= memory;
    }

    private synchronized void finish(Ticket<?> ticket) {
        running.remove(ticket);
        ticket.ended = true;
        notifyAll();
    }
}
