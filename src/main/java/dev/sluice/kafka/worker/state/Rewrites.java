package dev.sluice.kafka.worker.state;

import dev.sluice.kafka.dataset.Batch;
import dev.sluice.kafka.dataset.Dataset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Replaces a stream's long log by one batch of its points. A large one is written a slice at a time, over many transactions,
 * while later batches are logged after it. The old entries go only once it is whole.
 */
public final class Rewrites {
    private static final int CHUNKS_AT_ONCE = 8;

    private final Store store;
    private final PointLog log;
    private final Map<String, Rewrite> underWay = new LinkedHashMap<>();

    private final List<String> leftovers = new ArrayList<>();

    /** Stored while a rewrite takes more than one slice, so that a task's next owner can delete what it left. */
    public record Begun(String stream, String slot) implements StoredValues.Since3 {}

    private static final class Rewrite {
        final String slot = PointLog.newSlot();
        final StreamHeader head;
        final List<Dataset.Entry> points;
        final List<List<Batch.Item>> chunks;
        int written;

        Rewrite(StreamHeader head, List<Dataset.Entry> points) {
            this.head = head;
            this.points = points;
            chunks = PointLog.cut(points.stream().map(Dataset.Entry::item).toList());
        }
    }

    public Rewrites(Store store, PointLog log) {
        this.store = store;
        this.log = log;
        store.scan(Key.Kind.REWRITE.key(), Begun.class).forEach(begun -> leftovers.add(begun.stream));
    }

    /** Those of the task's last owner. */
    public void deleteLeftovers() {
        leftovers.stream().filter(stream -> !underWay.containsKey(stream)).forEach(this::abandon);
        leftovers.clear();
    }

    /** The stream has just taken a batch, and its header is stored. */
    public void consider(StreamHeader head, Dataset dataset) {
        if (PointLog.isLong(head) && !underWay.containsKey(head.stream())) {
            store.get(Key.Kind.REWRITE.of(head.stream()), Begun.class).ifPresent(this::delete);
            Rewrite rewrite = new Rewrite(head, dataset.entries());
            if (!advance(rewrite)) {
                underWay.put(head.stream(), rewrite);
                store.put(Key.Kind.REWRITE.of(head.stream()), new Begun(head.stream(), rewrite.slot));
            }
        }
    }

    /** One slice of the oldest. */
    public void advance() {
        underWay.values().stream().findFirst().filter(this::advance).ifPresent(done -> {
            underWay.remove(done.head.stream());
            store.delete(Key.Kind.REWRITE.of(done.head.stream()));
        });
    }

    /** For a stream that is replaced or deleted. */
    public void abandon(String stream) {
        underWay.remove(stream);
        store.get(Key.Kind.REWRITE.of(stream), Begun.class).ifPresent(this::delete);
    }

    private void delete(Begun begun) {
        log.deleteChunks(begun.stream, begun.slot);
        store.delete(Key.Kind.REWRITE.of(begun.stream));
    }

    /** Returns whether it is done. */
    private boolean advance(Rewrite rewrite) {
        StreamHeader then = rewrite.head;
        String stream = then.stream();
        for (int end = Math.min(rewrite.chunks.size(), rewrite.written + CHUNKS_AT_ONCE);
                rewrite.written < end;
                rewrite.written++) {
            log.putChunk(
                    stream, rewrite.slot, rewrite.written, new Batch(rewrite.chunks.get(rewrite.written), List.of()));
        }
        if (rewrite.written < rewrite.chunks.size()) {
            return false;
        }
        Map<Long, Long> ages = rewrite.points.stream()
                .collect(Collectors.groupingBy(Dataset.Entry::version, TreeMap::new, Collectors.counting()));
        store.putLarge(
                PointLog.chunkKey(stream, rewrite.slot, PointLog.AGES),
                new PointLog.Ages(
                        ages.keySet().stream().mapToLong(version -> version).toArray(),
                        ages.values().stream().mapToInt(Long::intValue).toArray()));
        log.clear(stream, then.version());
        store.put(
                Key.Kind.LOG.of(stream).and(then.version()),
                new PointLog.Entry(then.version(), rewrite.slot, rewrite.written, then.window(), then.clock(), false));
        StreamHeader now = StreamHeader.read(store, stream);
        now.withLogged(then.points() + now.logged() - then.logged()).write(store);
        return true;
    }
}
