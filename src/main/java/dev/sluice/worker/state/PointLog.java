package dev.sluice.worker.state;

import dev.sluice.stream.Batch;
import dev.sluice.stream.Dataset;
import dev.sluice.stream.Window;
import dev.sluice.worker.input.Rejection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The streams' points, stored as a log of batches. Chunks stay where they were put on arrival, so applying a batch of any
 * size writes two small records, and the changelog grows with the change. Once a log is twice as long as its stream, one
 * batch replaces it.
 */
public final class PointLog {
    private static final int CHUNK_VALUES = 100_000;
    private static final int SLACK = 1000;
    /** What a log entry counts for beside its points, so that many tiny batches are compacted too. */
    private static final int ENTRY_COST = 10;

    /** What a slot holds beside its chunks, under these indices. */
    private static final int SAID = -1;

    private static final int AGES = -2;

    private final Store store;

    /** An applied batch. Stored. */
    public record Entry(long version, String slot, int chunks, Window window, long clock) {}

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

    public Columns.Said takeSaid(String stream, String slot) {
        Columns.Said said =
                store.getLarge(chunkKey(stream, slot, SAID), Columns.Said.class).orElse(Columns.Said.NOTHING);
        store.deleteBlob(chunkKey(stream, slot, SAID));
        return said;
    }

    /** Writes a batch to an empty slot, and returns its number of chunks. */
    public int putChunks(String stream, String slot, Batch batch) {
        List<Batch.Item> items = batch.items();
        int perChunk = items.isEmpty() ? 1 : 1 + CHUNK_VALUES / items.get(0).point().length;
        int chunks = (items.size() + perChunk - 1) / perChunk;
        for (int index = 0; index < chunks; index++) {
            putChunk(
                    stream,
                    slot,
                    index,
                    new Batch(
                            items.subList(index * perChunk, Math.min(items.size(), (index + 1) * perChunk)),
                            index == 0 ? batch.deleteIds() : List.of()));
        }
        return chunks;
    }

    public void deleteChunks(String stream, String slot) {
        store.deleteAll(Key.Kind.CHUNK.of(stream).and(slot));
    }

    public Batch read(String stream, String slot, int chunks) {
        return Batch.concatenate(IntStream.range(0, chunks)
                .mapToObj(index -> StoredValues.toBatch(store.getBlob(chunkKey(stream, slot, index))))
                .toList());
    }

    /** The stream's points, from the cache or else from the log. */
    public Dataset dataset(StreamHeader head, StreamCache.Entry cached) {
        if (cached.dataset == null) {
            Dataset dataset = new Dataset();
            for (Entry entry : entries(head.stream())) {
                replay(head.stream(), entry, dataset);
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
    public long append(String stream, Entry entry, long loggedBefore, int changes, Dataset dataset) {
        long logged = loggedBefore + changes + ENTRY_COST;
        Entry kept = entry;
        if (logged > 2L * dataset.size() + SLACK) {
            clear(stream);
            deleteChunks(stream, entry.slot);
            kept = rewrite(stream, entry, dataset.entries());
            logged = dataset.size();
        }
        store.put(Key.Kind.LOG.of(stream).and(kept.version), kept);
        return logged;
    }

    public void clear(String stream) {
        for (Entry entry : entries(stream)) {
            for (int index = 0; index < entry.chunks; index++) {
                store.deleteBlob(chunkKey(stream, entry.slot, index));
            }
            store.deleteBlob(chunkKey(stream, entry.slot, AGES));
            store.delete(Key.Kind.LOG.of(stream).and(entry.version));
        }
    }

    private void replay(String stream, Entry entry, Dataset dataset) {
        Batch batch = read(stream, entry.slot, entry.chunks);
        Optional<Ages> ages =
                dataset.size() == 0 ? store.getLarge(chunkKey(stream, entry.slot, AGES), Ages.class) : Optional.empty();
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

    private Entry rewrite(String stream, Entry last, List<Dataset.Entry> points) {
        String slot = newSlot();
        Map<Long, Long> ages = points.stream()
                .collect(Collectors.groupingBy(Dataset.Entry::version, TreeMap::new, Collectors.counting()));
        store.putLarge(
                chunkKey(stream, slot, AGES),
                new Ages(
                        ages.keySet().stream().mapToLong(version -> version).toArray(),
                        ages.values().stream().mapToInt(Long::intValue).toArray()));
        return new Entry(
                last.version,
                slot,
                putChunks(
                        stream,
                        slot,
                        new Batch(points.stream().map(Dataset.Entry::item).toList(), List.of())),
                last.window,
                last.clock);
    }

    private List<Entry> entries(String stream) {
        return store.scan(Key.Kind.LOG.of(stream), Entry.class);
    }

    private static Key chunkKey(String stream, String slot, int index) {
        return Key.Kind.CHUNK.of(stream).and(slot).and(index);
    }
}
