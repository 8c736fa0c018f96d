package dev.sluice.stream;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A stream's points since its last REPLACE, in order of arrival. The same batches always give the same points. */
public final class Dataset {
    private record Entry(Batch.Item item, long serial) {}

    private final Object lineage = new Object();
    private final Map<String, Entry> entries = new LinkedHashMap<>();
    private long nextSerial;
    /** No point is older than this. */
    private long oldest = Long.MAX_VALUE;

    private @Nullable Snapshot snapshot;

    /** About the heap that so many points take here. */
    public static long estimateBytes(long points, int dimension) {
        return points * (220 + 8L * dimension);
    }

    /**
     * Applies a batch and then the window. A point that is sent again counts as newly arrived.
     *
     * @param clock the newest record time that the stream has seen
     */
    public void apply(Batch batch, Window window, long clock) {
        snapshot = null;
        batch.deleteIds().forEach(entries::remove);
        for (Batch.Item item : batch.items()) {
            entries.remove(item.id());
            entries.put(item.id(), new Entry(item, nextSerial++));
            oldest = Math.min(oldest, item.time());
        }
        if (window.millis() > 0 && clock - oldest > window.millis()) {
            entries.values().removeIf(entry -> clock - entry.item.time() > window.millis());
            oldest = entries.values().stream()
                    .mapToLong(entry -> entry.item.time())
                    .min()
                    .orElse(Long.MAX_VALUE);
        }
        Iterator<Entry> eldest = entries.values().iterator();
        while (window.points() > 0 && entries.size() > window.points()) {
            eldest.next();
            eldest.remove();
        }
    }

    public int size() {
        return entries.size();
    }

    /** The points, oldest first. */
    public List<Batch.Item> items() {
        return entries.values().stream().map(Entry::item).toList();
    }

    public Snapshot snapshot() {
        if (snapshot == null) {
            snapshot = new Snapshot(lineage, new String[size()], new double[size()][], new long[size()]);
            int row = 0;
            for (Entry entry : entries.values()) {
                snapshot.ids()[row] = entry.item.id();
                snapshot.points()[row] = entry.item.point();
                snapshot.serials()[row++] = entry.serial;
            }
        }
        return snapshot;
    }
}
