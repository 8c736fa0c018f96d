package dev.sluice.kafka.worker.state;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.sluice.kafka.dataset.Batch;
import dev.sluice.kafka.dataset.Dataset;
import dev.sluice.kafka.dataset.Window;
import dev.sluice.kafka.worker.input.Rejection;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.IntStream;

/**
 * The streams' points, stored as a log of batches. Chunks stay where they were put on arrival, so applying a batch of any
 * size writes two small records, and the changelog grows with the change. Once a log is twice as long as its stream, {@link
 * Rewrites} replaces it by one batch.
 */
public final class PointLog {
    private static final int CHUNK_VALUES = 100_000;
    private static final int SLACK = 1000;
    /** What a log entry counts for beside its points, so that many tiny batches are compacted too. */
    private static final int ENTRY_COST = 10;

    /** What a slot holds beside its chunks, under these indices. */
    private static final int SAID = -1;

    static final int AGES = -2;

    private final Store store;

    /**
     * An applied batch. Stored.
     *
     * @param raw whether its chunks are as they were sent, and have yet to be fitted to the stream's columns
     */
    public record Entry(
            long version,
            String slot,
            int chunks,
            Window window,
            long clock,
            @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean raw)
            implements StoredValues.Versioned {
        @Override
        public int format() {
            return raw ? 3 : 1;
        }
    }

    /** For an entry that replaces a log: the versions that brought its points, and how many each brought. Stored. */
    @SuppressWarnings("ArrayRecordComponent")
    record Ages(long[] versions, int[] counts) implements StoredValues.Since2 {}

    public PointLog(Store store) {
        this.store = store;
    }

    /** A name for a batch's chunks. Batch ids will not do: they may be used again while the chunks live on. */
    public static String newSlot() {
        return UUID.randomUUID().toString();
    }

    public void putChunk(String stream, String slot, int index, Batch chunk) {
        store.putBlob(chunkKey(stream, slot, index), StoredValues.batch(chunk));
    }

    public boolean hasChunk(String stream, String slot, int index) {
        return store.hasBlob(chunkKey(stream, slot, index));
    }

    /** Keeps what a chunk says of its columns until its batch is whole. */
    public void putSaid(String stream, String slot, Columns.Said said) {
        Key key = chunkKey(stream, slot, SAID);
        if (store.getLarge(key, Columns.Said.class)
                .filter(known -> !known.equals(said))
                .isPresent()) {
            throw Rejection.invalid("the batch's chunks disagree on columns, metric or standardize");
        }
        store.putLarge(key, said);
    }

    public Columns.Said said(String stream, String slot) {
        return store.getLarge(chunkKey(stream, slot, SAID), Columns.Said.class).orElse(Columns.Said.NOTHING);
    }

    public void deleteSaid(String stream, String slot) {
        store.deleteBlob(chunkKey(stream, slot, SAID));
    }

    /** Writes a batch to an empty slot, and returns its number of chunks. */
    public int putChunks(String stream, String slot, Batch batch) {
        List<List<Batch.Item>> chunks = cut(batch.items());
        for (int index = 0; index < chunks.size(); index++) {
            putChunk(stream, slot, index, new Batch(chunks.get(index), index == 0 ? batch.deleteIds() : List.of()));
        }
        return chunks.size();
    }

    static List<List<Batch.Item>> cut(List<Batch.Item> items) {
        int perChunk = items.isEmpty() ? 1 : 1 + CHUNK_VALUES / items.get(0).dimension();
        return IntStream.range(0, (items.size() + perChunk - 1) / perChunk)
                .mapToObj(index -> items.subList(index * perChunk, Math.min(items.size(), (index + 1) * perChunk)))
                .toList();
    }

    public void deleteChunks(String stream, String slot) {
        store.deleteAll(Key.Kind.CHUNK.of(stream).and(slot));
    }

    public Batch readChunk(String stream, String slot, int index) {
        return StoredValues.toBatch(store.getBlob(chunkKey(stream, slot, index)));
    }

    /** The stream's points, from the cache or else from the log. */
    public Dataset dataset(StreamHeader head, StreamCache.Entry cached) {
        if (cached.dataset == null) {
            cached.dataset = replay(head, cached).finish();
        }
        return cached.dataset;
    }

    public Replay replay(StreamHeader head, StreamCache.Entry cached) {
        return new Replay(head, Columns.read(store, head.stream(), cached));
    }

    /** Reads a stream's log, a chunk at a time. The log must not change meanwhile. */
    public final class Replay {
        private final StreamHeader head;
        private final Columns columns;
        private final Deque<Entry> left;
        private final List<Batch> parts = new ArrayList<>();
        private final Dataset dataset = new Dataset();

        private Replay(StreamHeader head, Columns columns) {
            this.head = head;
            this.columns = columns;
            left = new ArrayDeque<>(entries(head.stream()));
        }

        /** Returns whether there is more to do. */
        public boolean step() {
            Entry entry = left.peek();
            if (entry != null && parts.size() < entry.chunks) {
                Batch part = readChunk(head.stream(), entry.slot, parts.size());
                parts.add(entry.raw ? columns.fit(said(head.stream(), entry.slot), part) : part);
            } else if (entry != null) {
                apply(left.remove(), Batch.concatenate(parts));
                parts.clear();
            }
            return !left.isEmpty();
        }

        /** Throws a {@link Rejection} if the log is damaged. */
        public Dataset finish() {
            for (boolean more = true; more; ) {
                more = step();
            }
            if (dataset.size() != head.points()) {
                throw new Rejection(
                        Rejection.Code.SOLVE_FAILED,
                        "the stored points do not add up: %d of %d are there; send a REPLACE"
                                .formatted(dataset.size(), head.points()));
            }
            return dataset;
        }

        private void apply(Entry entry, Batch batch) {
            Optional<Ages> ages = dataset.size() == 0
                    ? store.getLarge(chunkKey(head.stream(), entry.slot, AGES), Ages.class)
                    : Optional.empty();
            if (ages.isEmpty()) {
                dataset.apply(batch, entry.window, entry.clock, entry.version);
                return;
            }
            for (int run = 0, start = 0; run < ages.get().counts.length; start += ages.get().counts[run++]) {
                dataset.apply(
                        new Batch(batch.items().subList(start, start + ages.get().counts[run]), List.of()),
                        Window.NONE,
                        entry.clock,
                        ages.get().versions[run]);
            }
        }
    }

    /** Logs a batch of so many changes, and returns the log's new length. */
    public long append(String stream, Entry entry, long loggedBefore, int changes) {
        store.put(Key.Kind.LOG.of(stream).and(entry.version), entry);
        return loggedBefore + changes + ENTRY_COST;
    }

    static boolean isLong(StreamHeader head) {
        return head.logged() > 2L * head.points() + SLACK;
    }

    /** Removes the entries up to this version. */
    public void clear(String stream, long version) {
        for (Entry entry : entries(stream)) {
            if (entry.version <= version) {
                IntStream.range(AGES, entry.chunks)
                        .forEach(index -> store.deleteBlob(chunkKey(stream, entry.slot, index)));
                store.delete(Key.Kind.LOG.of(stream).and(entry.version));
            }
        }
    }

    private List<Entry> entries(String stream) {
        return store.scan(Key.Kind.LOG.of(stream), Entry.class);
    }

    static Key chunkKey(String stream, String slot, int index) {
        return Key.Kind.CHUNK.of(stream).and(slot).and(index);
    }
}
