package dev.sluice.kafka.worker.shared;

import dev.sluice.kafka.worker.state.Store;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.streams.processor.TaskId;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds a local store that has fallen out of step with its changelog. A copy that was away while tombstones came and
 * were compacted catches up on everything but them, and is left with more keys than its tally. That holds for any
 * {@code delete.retention.ms}, and for a slow standby as for an old disk.
 */
public final class Audit {
    private static final Logger LOG = LoggerFactory.getLogger(Audit.class);

    /** By task, what its store looked like when it was last thrown away. */
    private final Map<TaskId, List<Long>> discarded = new ConcurrentHashMap<>();

    /** The same for stores that have failed, and are still on the disk. */
    private final Map<TaskId, List<Long>> failed = new ConcurrentHashMap<>();

    private volatile boolean beganEmpty;

    /** With nothing left on the disk from before, a store that has never had a tally is taken on trust. */
    public void began(boolean empty) {
        beganEmpty = empty;
        if (empty) {
            discarded.putAll(failed);
        }
        failed.clear();
    }

    /**
     * Whether the task may use its store. If not, it must do nothing but {@link #discard} it. A store that is rebuilt just
     * as it was is true to its changelog: its last writer kept no tally.
     */
    public boolean passes(ProcessorContext<?, ?> context, Store store, Timers timers) {
        TaskId task = context.taskId();
        List<Long> found = List.of(store.keys(), store.tally());
        if (store.keys() == store.tally()) {
            discarded.remove(task);
            return true;
        }
        if (found.equals(discarded.get(task)) || (beganEmpty && !store.hasTally())) {
            store.correctTally();
            return true;
        }
        LOG.warn(
                "Rebuilding task {} from its changelog: its store has {} keys, and its tally is {}",
                task,
                store.keys(),
                store.tally());
        failed.put(task, found);
        timers.every(context, Duration.ofMillis(1), () -> {
            throw discard();
        });
        return false;
    }

    /**
     * Ends this run of Kafka Streams with its transaction aborted. The worker then deletes its stores itself: whether Kafka Streams
     * would depends on its settings. A TaskCorruptedException would spare the other tasks, but during a rebalance it aborts their
     * output and later commits their offsets, which loses messages.
     */
    public static RuntimeException discard() {
        return new Discard();
    }

    public static boolean isDiscard(@Nullable Throwable failure) {
        return failure != null && (failure instanceof Discard || isDiscard(failure.getCause()));
    }

    private static final class Discard extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Discard() {
            super("a store is out of step with its changelog", null, false, false);
        }
    }
}
