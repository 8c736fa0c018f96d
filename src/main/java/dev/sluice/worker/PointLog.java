package dev.sluice.worker;

import dev.sluice.stream.Batch;
import dev.sluice.stream.Dataset;
import dev.sluice.stream.Window;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;

/**
 * The streams' points, stored as a log of batches. Chunks stay where they were put on arrival, so applying a batch of any
 * size writes two small records, and the changelog grows with the change. Once a log is twice as long as its stream, one
 * batch replaces it.
 */
final class PointLog {
    private static final int CHUNK_VALUES = 100_000;
    private static final int SLACK = 1000;
    /** What a log entry counts for beside its points, so that many tiny batches are compacted too. */
    private static final int ENTRY_COST = 10;

    private final Store store;

    /** An applied batch. Stored. */
    record Entry(long version, String slot, int chunks, Window window, long clock) {}

    PointLog(Store store) {
        this.store = store;
    }

    /** A name for a batch's chunks. Batch ids will not do: they may be used again while the chunks live on. */
    static String newSlot() {
        return UUID.randomUUID().toString();
    }

    void putChunk(String stream, String slot, int index, Batch chunk) {
        store.putBlob(chunkKey(stream, slot, index), StoredValues.batch(chunk));
    }

    boolean hasChunk(String stream, String slot, int index) {
        return store.hasBlob(chunkKey(stream, slot, index));
    }

    void deleteChunks(String stream, String slot) {
        store.deleteAll(Key.Kind.CHUNK.of(stream).and(slot));
    }

    Batch read(String stream, String slot, int chunks) {
        return Batch.concatenate(IntStream.range(0, chunks)
                .mapToObj(index -> StoredValues.toBatch(store.getBlob(chunkKey(stream, slot, index))))
                .toList());
    }

    /** The stream's points, from the cache or else from the log. */
    Dataset dataset(Head head, StreamCache.Entry cached) {
        if (cached.dataset == null) {
            Dataset dataset = new Dataset();
            for (Entry entry : entries(head.stream())) {
                dataset.apply(read(head.stream(), entry.slot, entry.chunks), entry.window, entry.clock);
            }
            if (dataset.size() != head.points()) {
                throw new Rejection(
                        Rejection.Code.SOLVE_FAILED,
                        "the stored points do not add up: %d of %d are there; send a REPLACE"
                                .formatted(dataset.size(), head.points()));
            }
            cached.dataset = dataset;
            cached.dimension = head.dimension();
        }
        return cached.dataset;
    }

    /** Logs a batch of so many changes that has been applied to the data set, and returns the log's new length. */
    long append(String stream, Entry entry, long loggedBefore, int changes, Dataset dataset) {
        long logged = loggedBefore + changes + ENTRY_COST;
        Entry kept = entry;
        if (logged > 2L * dataset.size() + SLACK) {
            clear(stream);
            deleteChunks(stream, entry.slot);
            kept = rewrite(stream, entry, dataset.items());
            logged = dataset.size();
        }
        store.put(Key.Kind.LOG.of(stream).and(kept.version), kept);
        return logged;
    }

    void clear(String stream) {
        for (Entry entry : entries(stream)) {
            for (int index = 0; index < entry.chunks; index++) {
                store.deleteBlob(chunkKey(stream, entry.slot, index));
            }
            store.delete(Key.Kind.LOG.of(stream).and(entry.version));
        }
    }

    private Entry rewrite(String stream, Entry last, List<Batch.Item> items) {
        int perChunk = items.isEmpty() ? 1 : 1 + CHUNK_VALUES / items.get(0).point().length;
        Entry entry =
                new Entry(last.version, newSlot(), (items.size() + perChunk - 1) / perChunk, last.window, last.clock);
        for (int index = 0; index < entry.chunks; index++) {
            List<Batch.Item> part = items.subList(index * perChunk, Math.min(items.size(), (index + 1) * perChunk));
            putChunk(stream, entry.slot, index, new Batch(part, List.of()));
        }
        return entry;
    }

    private List<Entry> entries(String stream) {
        return store.scan(Key.Kind.LOG.of(stream), Entry.class);
    }

    private static Key chunkKey(String stream, String slot, int index) {
        return Key.Kind.CHUNK.of(stream).and(slot).and(index);
    }
}
