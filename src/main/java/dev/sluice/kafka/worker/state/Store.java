package dev.sluice.kafka.worker.state;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.common.serialization.BytesSerializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * A task's changelogged store: small records, and blobs in pieces that fit any broker's changelog. It keeps a tally of
 * its keys, which travels through the changelog with them, for {@link Audit}.
 */
public final class Store {
    public static final String NAME = "state";

    public static final Bytes TALLY = Key.Kind.TALLY.key().bytes();

    private static final int PIECE = 500_000;
    /** A piece under the longest key. A changelog must take this much. */
    public static final int LARGEST_RECORD = PIECE + 150_000;

    private static final BytesSerializer PREFIXES = new BytesSerializer();

    private final KeyValueStore<Bytes, byte[]> store;

    private long keys;
    private boolean changed;

    public Store(KeyValueStore<Bytes, byte[]> store) {
        this.store = store;
        try (KeyValueIterator<Bytes, byte[]> all = store.all()) {
            all.forEachRemaining(entry -> keys += entry.key.equals(TALLY) ? 0 : 1);
        }
    }

    /** The keys that are really here, without the tally. */
    public long keys() {
        return keys;
    }

    /** The keys that the last writer left. */
    public long tally() {
        byte[] stored = store.get(TALLY);
        return stored == null ? 0 : StoredValues.toTally(stored);
    }

    public boolean hasTally() {
        return store.get(TALLY) != null;
    }

    /** Must follow any changes before their transaction can end. */
    public void writeTally() {
        if (changed) {
            store.put(TALLY, StoredValues.tally(keys));
            changed = false;
        }
    }

    public void correctTally() {
        changed = keys != tally();
    }

    public <T> Optional<T> get(Key key, Class<T> type) {
        return Optional.ofNullable(store.get(key.bytes())).map(bytes -> StoredValues.fromJson(bytes, type));
    }

    public void put(Key key, Object value) {
        write(key.bytes(), StoredValues.json(value));
    }

    public void delete(Key key) {
        write(key.bytes(), null);
    }

    /** The records under a prefix, in the order of their keys. */
    public <T> List<T> scan(Key prefix, Class<T> type) {
        return read(store.prefixScan(prefix.bytes(), PREFIXES), type, Integer.MAX_VALUE);
    }

    /** The first records between two keys. */
    public <T> List<T> range(Key from, Key to, Class<T> type, int most) {
        return read(store.range(from.bytes(), to.bytes()), type, most);
    }

    /** The first records of a kind that come after this key. */
    public <T> List<T> after(Key.Kind kind, Key key, Class<T> type, int most) {
        return read(store.range(key.and(0).bytes(), kind.key().and(-1).bytes()), type, most);
    }

    /** A blob ends with a piece that is not full, so it is read and deleted without a scan. */
    public void putBlob(Key key, byte[] blob) {
        for (int piece = 0; piece <= blob.length / PIECE; piece++) {
            int end = (int) Math.min(blob.length, (piece + 1L) * PIECE);
            write(key.and(piece).bytes(), Arrays.copyOfRange(blob, piece * PIECE, end));
        }
    }

    /** A record that may be too large for one piece. */
    void putLarge(Key key, Object value) {
        putBlob(key, StoredValues.json(value));
    }

    <T> Optional<T> getLarge(Key key, Class<T> type) {
        return hasBlob(key) ? Optional.of(StoredValues.fromJson(getBlob(key), type)) : Optional.empty();
    }

    public boolean hasBlob(Key key) {
        return store.get(key.and(0).bytes()) != null;
    }

    public byte[] getBlob(Key key) {
        ByteArrayOutputStream blob = new ByteArrayOutputStream();
        for (int piece = 0; blob.size() == (long) piece * PIECE; piece++) {
            byte[] bytes = store.get(key.and(piece).bytes());
            if (bytes == null) {
                throw new IllegalStateException("the state store lacks a piece of " + key.bytes());
            }
            blob.writeBytes(bytes);
        }
        return blob.toByteArray();
    }

    public void deleteBlob(Key key) {
        for (int piece = 0; store.get(key.and(piece).bytes()) != null; piece++) {
            keys--;
            changed = true;
            store.put(key.and(piece).bytes(), null);
        }
    }

    public void deleteAll(Key prefix) {
        List<Bytes> found = new ArrayList<>();
        try (KeyValueIterator<Bytes, byte[]> entries = store.prefixScan(prefix.bytes(), PREFIXES)) {
            entries.forEachRemaining(entry -> found.add(entry.key));
        }
        found.forEach(key -> write(key, null));
    }

    /** The first key from this one on, other than the tally's. */
    public Optional<Bytes> firstKeyFrom(Key from) {
        try (KeyValueIterator<Bytes, byte[]> entries = store.range(from.bytes(), null)) {
            return entries.hasNext()
                    ? Optional.of(entries.peekNextKey()).filter(key -> !key.equals(TALLY))
                    : Optional.empty();
        }
    }

    private void write(Bytes key, byte @Nullable [] value) {
        keys += (value == null ? 0 : 1) - (store.get(key) == null ? 0 : 1);
        changed = true;
        store.put(key, value);
    }

    private static <T> List<T> read(KeyValueIterator<Bytes, byte[]> entries, Class<T> type, int most) {
        try (entries) {
            List<T> values = new ArrayList<>();
            while (values.size() < most && entries.hasNext()) {
                values.add(StoredValues.fromJson(entries.next().value, type));
            }
            return values;
        }
    }
}
