package dev.sluice.kafka.pipe;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Reads the source on a thread of its own, and holds what its records mean until they go into a batch. It holds only so much. */
final class Inflow implements Background.Work {
    private static final long MOST_BYTES =
            Math.min(20 << 20, Runtime.getRuntime().maxMemory() / 16);

    /** A reader that is behind by less than this has missed no deletion, since brokers compact no more often. */
    private static final long BRIEF_MILLIS = 10_000;

    private final Attempt.Context context;
    private final PipeTopics cluster;
    private final Reading reading;
    private final List<TopicPartition> partitions;
    private final Map<String, Long> offsets;
    private final Deque<Change> changes = new ArrayDeque<>();
    private long bytes;
    /** How many changes have been added and taken, and how many of them were the backlog's, once that is known. */
    private long added;

    private long taken;
    private long backlog = Long.MAX_VALUE;

    /** When the source held no more than has been added, or 0 while it is read for the first time. */
    private long caughtUpAt;

    /** The progress has just been reconciled with the source. */
    Inflow(Attempt.Context context, PipeTopics cluster, Reading reading, Ledger.Progress progress)
            throws InterruptedException {
        this.context = context;
        this.cluster = cluster;
        this.reading = reading;
        partitions = cluster.partitions(context.plan().topic());
        offsets = Map.copyOf(progress.next);
        caughtUpAt = progress.caughtUpAt == 0 ? 0 : System.currentTimeMillis();
    }

    @Override
    public void run() throws InterruptedException {
        try (TimeMerge source = new TimeMerge(context, partitions, offsets)) {
            while (true) {
                List<TimeMerge.Item> items = source.next(reading.slice());
                long upTo = source.isAtEnd() ? System.currentTimeMillis() : caughtUpAt;
                add(reading.read(items), source.isPastBacklog(), upTo);
                if (upTo > 0
                        && System.currentTimeMillis() - upTo > BRIEF_MILLIS
                        && cluster.mayHaveDroppedDeletions(upTo)) {
                    throw new Restart("it has been behind for longer than its source keeps deletions");
                }
            }
        }
    }

    /** When the source held no more than has been taken, or 0 if that is not known. */
    synchronized long caughtUpAt() {
        return changes.isEmpty() ? caughtUpAt : 0;
    }

    synchronized @Nullable Change poll() {
        Change change = changes.poll();
        if (change != null) {
            taken++;
            bytes -= change.bytes();
            reading.taken(change);
            notifyAll();
        }
        return change;
    }

    synchronized int size() {
        return changes.size();
    }

    synchronized boolean isFull() {
        return bytes >= MOST_BYTES;
    }

    synchronized boolean hasReadBacklog() {
        return backlog <= added;
    }

    synchronized boolean hasGivenBacklog() {
        return backlog <= taken;
    }

    private synchronized void add(List<Change> more, boolean pastBacklog, long upTo) throws InterruptedException {
        caughtUpAt = upTo;
        changes.addAll(more);
        added += more.size();
        bytes += more.stream().mapToLong(Change::bytes).sum();
        backlog = pastBacklog ? Math.min(backlog, added) : backlog;
        while (isFull()) {
            wait();
        }
    }
}
