package dev.sluice.kafka.worker.state;

import dev.sluice.kafka.dataset.Window;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.DatasetChunk;

/** Keeps record times from the future from moving a stream's window. No record can be made after it has arrived. */
public final class StreamClock {
    /** Clocks that are kept in step differ by less than this. */
    private static final long SKEW_MS = 60_000;

    private final Store store;

    /** When a stream's last batch came, by the workers' clock. Stored. */
    record Arrival(long time) implements StoredValues.Since2 {}

    public StreamClock(Store store) {
        this.store = store;
    }

    /**
     * The time that a chunk's points count as having. A wrong stamp gives way to the stream's own time, moved on by the
     * real time since its last batch. That is the present for a live stream, and stays in the past for a replay.
     */
    public long timeOf(DatasetChunk chunk, long stamped, long arrived) {
        if (stamped - arrived <= SKEW_MS) {
            return Math.min(stamped, arrived);
        }
        String stream = chunk.getStreamId();
        return store.get(Key.Kind.ARRIVAL.of(stream), Arrival.class)
                .filter(last -> chunk.getMode() != BatchMode.REPLACE)
                .map(last -> StreamHeader.read(store, stream).clock() + Math.max(0, arrived - last.time))
                .map(time -> Math.min(time, arrived))
                .orElse(arrived);
    }

    public void applied(String stream, Window window, long arrived) {
        Key key = Key.Kind.ARRIVAL.of(stream);
        if (window.millis() > 0) {
            store.put(key, new Arrival(arrived));
        } else if (store.get(key, Arrival.class).isPresent()) {
            store.delete(key);
        }
    }
}
