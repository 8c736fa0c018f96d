package dev.sluice.kafka.worker.shared;

import java.util.concurrent.atomic.AtomicBoolean;

/**
 * How far the whole deployment has come. A batch is late only if it had not been sent by its deadline, and not if it
 * waits in a backlog, which may be another worker's. Tasks ask here, and {@link BacklogProbe} finds the answers.
 */
public final class CatchUp {
    private final AtomicBoolean wanted = new AtomicBoolean();

    /** Without a probe there is no broker, and so no backlog. */
    private volatile long reached = Long.MAX_VALUE;

    /** Whether every chunk that was on its topic at this time has been processed. If not, ask again later. */
    public boolean hasReached(long time) {
        if (time > reached) {
            wanted.set(true);
        }
        return time <= reached;
    }

    public void reached(long time) {
        reached = time;
    }

    public boolean takeWanted() {
        return wanted.getAndSet(false);
    }
}
