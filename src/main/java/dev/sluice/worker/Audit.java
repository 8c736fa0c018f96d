package dev.sluice.worker;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.streams.errors.TaskCorruptedException;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.TaskId;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds a local store that has fallen out of step with its changelog. A copy that was away while tombstones came and
 * were compacted catches up on everything but them, and is left with more keys than its tally. That holds for any
 * {@code delete.retention.ms}, and for a slow standby as for an old disk.
 */
final class Audit {
    private static final Logger LOG = LoggerFactory.getLogger(Audit.class);

    /** By task, what its store looked like when it was last thrown away. */
    private final Map<TaskId, List<Long>> discarded = new ConcurrentHashMap<>();

    /**
     * Whether the task may use its store. If not, it must do nothing but {@link #discard} it. A store that is rebuilt just
     * as it was is true to its changelog: its last writer kept no tally.
     */
    boolean passes(ProcessorContext<?, ?> context, Store store) {
        TaskId task = context.taskId();
        List<Long> found = List.of(store.keys(), store.tally());
        List<Long> before = discarded.remove(task);
        if (store.keys() == store.tally() || found.equals(before)) {
            store.correctTally();
            return true;
        }
        LOG.warn(
                "Rebuilding task {} from its changelog: its store has {} keys, and its tally is {}",
                task,
                store.keys(),
                store.tally());
        discarded.put(task, found);
        context.schedule(Duration.ofMillis(1), PunctuationType.WALL_CLOCK_TIME, now -> {
            throw discard(context);
        });
        return false;
    }

    /** Kafka Streams answers this by deleting the task's files and reading its changelog from the start. */
    static TaskCorruptedException discard(ProcessorContext<?, ?> context) {
        return new TaskCorruptedException(Set.of(context.taskId()));
    }
}
