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

    private final Attempt.Context context;
    private final Reading reading;
    private final List<TopicPartition> partitions;
    private final Map<String, Long> offsets;
    private final Deque<Change> changes = new ArrayDeque<>();
    private long bytes;
    /** How many changes have been added and taken, and how many of them were the backlog's, once that is known. */
    private long added;

    private long taken;
    private long backlog = Long.MAX_VALUE;

    Inflow(Attempt.Context context, Reading reading, List<TopicPartition> partitions, Map<String, Long> offsets) {
        this.context = context;
        this.reading = reading;
        this.partitions = partitions;
        this.offsets = offsets;
    }

    @Override
    public void run() throws InterruptedException {
        try (TimeMerge source = new TimeMerge(context, partitions, offsets)) {
            while (true) {
                add(reading.read(source.next(reading.slice())), source.isPastBacklog());
            }
        }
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

    private synchronized void add(List<Change> more, boolean pastBacklog) throws InterruptedException {
        changes.addAll(more);
        added += more.size();
        bytes += more.stream().mapToLong(Change::bytes).sum();
        backlog = pastBacklog ? Math.min(backlog, added) : backlog;
        while (isFull()) {
            wait();
        }
    }
}
