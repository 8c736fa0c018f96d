package dev.sluice.worker.shared;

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

    private final int threads;
    private final Set<Ticket<?>> queue = new LinkedHashSet<>();
    private final List<Ticket<?>> running = new ArrayList<>();
    private final List<Thread> workers = new ArrayList<>();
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
        return queue.stream()
                .filter(ticket -> threadFree || (ticket.small && allLong))
                .findFirst()
                .orElse(null);
    }

    private synchronized void finish(Ticket<?> ticket) {
        running.remove(ticket);
        ticket.ended = true;
        notifyAll();
    }
}
