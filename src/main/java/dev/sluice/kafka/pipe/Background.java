package dev.sluice.kafka.pipe;

import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** A thread that runs beside the pipe's. If it fails it interrupts that one, which then finds the cause here. */
final class Background implements AutoCloseable {
    private final Thread thread;
    private volatile boolean closing;

    /** Work that ends when its thread is interrupted. */
    interface Work {
        void run() throws InterruptedException;
    }

    Background(String name, AtomicReference<@Nullable Throwable> failure, Work work) {
        Thread owner = Thread.currentThread();
        thread = new Thread(
                () -> {
                    try {
                        work.run();
                    } catch (InterruptedException | RuntimeException | Error e) {
                        if (!closing && failure.compareAndSet(null, e)) {
                            owner.interrupt();
                        }
                    }
                },
                name);
        thread.start();
    }

    @Override
    public void close() {
        closing = true;
        Thread.interrupted();
        try {
            // Again after a while, in case the first came as it was closing something and did not end its work.
            for (; thread.isAlive(); thread.join(5000)) {
                thread.interrupt();
            }
        } catch (InterruptedException e) {
            close();
        }
    }
}
