package dev.sluice.kafka.worker.task;

import dev.sluice.kafka.worker.state.Key;
import dev.sluice.kafka.worker.state.Store;
import dev.sluice.kafka.worker.state.StoredValues;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The messages of streams that are being read into memory, in their order. They are stored, since their offsets are committed. */
public final class Deferred {
    private final Store store;
    private final Map<String, Range> ranges = new LinkedHashMap<>();

    /** The numbers of a stream's messages. Stored. */
    public record Range(String stream, long first, long end) implements StoredValues.Since3 {}

    /** A message as it was routed, and when it arrived. */
    @SuppressWarnings("ArrayRecordComponent")
    record Message(byte[] routed, long arrived) {}

    public Deferred(Store store) {
        this.store = store;
        store.scan(Key.Kind.BACKLOG.key(), Range.class).forEach(range -> ranges.put(range.stream, range));
    }

    boolean has(String stream) {
        return ranges.containsKey(stream);
    }

    List<String> streams() {
        return List.copyOf(ranges.keySet());
    }

    public void add(String stream, byte[] routed, long arrived) {
        Range range = ranges.getOrDefault(stream, new Range(stream, 0, 0));
        store.putBlob(
                key(stream, range.end),
                ByteBuffer.allocate(routed.length + Long.BYTES)
                        .put(routed)
                        .putLong(arrived)
                        .array());
        set(new Range(stream, range.first, range.end + 1));
    }

    Message oldest(String stream) {
        byte[] blob = store.getBlob(key(stream, Objects.requireNonNull(ranges.get(stream)).first));
        int length = blob.length - Long.BYTES;
        return new Message(Arrays.copyOf(blob, length), ByteBuffer.wrap(blob).getLong(length));
    }

    void removeOldest(String stream) {
        Range range = Objects.requireNonNull(ranges.get(stream));
        store.deleteBlob(key(stream, range.first));
        set(new Range(stream, range.first + 1, range.end));
    }

    private void set(Range range) {
        if (range.first == range.end) {
            ranges.remove(range.stream);
            store.delete(Key.Kind.BACKLOG.of(range.stream));
        } else {
            ranges.put(range.stream, range);
            store.put(Key.Kind.BACKLOG.of(range.stream), range);
        }
    }

    private static Key key(String stream, long number) {
        return Key.Kind.DEFERRED.of(stream).and(number);
    }
}
