package dev.sluice.kafka.worker;

import dev.sluice.kafka.worker.state.Key;
import dev.sluice.kafka.worker.state.Store;
import dev.sluice.kafka.worker.state.StoredValues;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The input that waits for the schema registry, in its order. A message's key is its slot, a number that counts up. */
final class HeldMessages {
    private final Store store;
    private long first;
    private long next;

    /** A held message without its value, which is a blob under the same key. Stored. */
    record Envelope(boolean chunk, int partition, long offset, long time, Map<String, byte[]> headers)
            implements StoredValues.Since2 {}

    /** A held message with its value, as version 1 of the state has it. Stored. */
    @SuppressWarnings("ArrayRecordComponent")
    record Whole(boolean chunk, int partition, long offset, long time, byte @Nullable [] value) {}

    HeldMessages(Store store) {
        this.store = store;
        first = slotFrom(0).orElse(0L);
        next = first;
        for (Optional<Long> slot = slotFrom(next); slot.isPresent(); slot = slotFrom(next)) {
            next = slot.get() + 1;
        }
    }

    int count() {
        return (int) (next - first);
    }

    void add(Router.Input input) {
        Key key = Key.ofSlot(next++);
        store.put(key, new Envelope(input.chunk(), input.partition(), input.offset(), input.time(), input.headers()));
        store.putBlob(key, Objects.requireNonNullElse(input.value(), new byte[0]));
    }

    Router.Input oldest() {
        Key key = Key.ofSlot(first);
        if (!store.hasBlob(key)) {
            Whole held = store.get(key, Whole.class).orElseThrow();
            return new Router.Input(held.chunk, held.partition, held.offset, held.time, held.value, Map.of());
        }
        Envelope held = store.get(key, Envelope.class).orElseThrow();
        return new Router.Input(held.chunk, held.partition, held.offset, held.time, store.getBlob(key), held.headers);
    }

    void removeOldest() {
        Key key = Key.ofSlot(first++);
        store.delete(key);
        store.deleteBlob(key);
    }

    private Optional<Long> slotFrom(long least) {
        return store.firstKeyFrom(Key.ofSlot(least))
                .map(key -> ByteBuffer.wrap(key.get()).getLong());
    }
}
