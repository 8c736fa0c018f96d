package dev.sluice.kafka.dataset;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A stream's points since its last REPLACE, in order of arrival. The same batches always give the same points. */
public final class Dataset {
    /** A point with the version of the stream that brought it. */
    public record Entry(Batch.Item item, long serial, long version) {}

    private final Object lineage = new Object();
    private final Map<String, Entry> entries = new LinkedHashMap<>();
    /** What has happened since the last snapshot, from which the next one is made. */
    private final List<Entry> arrived = new ArrayList<>();

    private final List<Entry> departed = new ArrayList<>();
    private @Nullable Snapshot snapshot;
    private long nextSerial;
    private long bytes;
    /** The newest record time so far, and by how much a later arrival has been older than it. */
    private long newest = Long.MIN_VALUE;

    private long disorder;

    /** About the heap that so many points take here, whose coordinates take so much. */
    public static long estimateBytes(long points, long coordinateBytes) {
        return 240 * points + coordinateBytes;
    }

    /** What the coordinates take. */
    public long bytes() {
        return bytes;
    }

    /**
     * Applies a batch and then the window. A point that is sent again counts as newly arrived.
     *
     * @param clock the newest record time that the stream has seen
     */
    public void apply(Batch batch, Window window, long clock, long version) {
        batch.deleteIds().forEach(id -> note(entries.remove(id)));
        for (Batch.Item item : batch.items()) {
            note(entries.remove(item.id()));
            Entry entry = new Entry(item, nextSerial++, version);
            entries.put(item.id(), entry);
            bytes += item.bytes();
            if (snapshot != null) {
                arrived.add(entry);
            }
            newest = Math.max(newest, item.time());
            disorder = Math.max(disorder, newest - item.time());
        }
        if (window.millis() > 0) {
            expire(clock - window.millis());
        }
        for (Iterator<Entry> eldest = entries.values().iterator();
                window.points() > 0 && entries.size() > window.points();
                eldest.remove()) {
            note(eldest.next());
        }
        if (arrived.size() + departed.size() > entries.size()) {
            forgetSnapshot();
        }
    }

    public int size() {
        return entries.size();
    }

    public Batch.@Nullable Item get(String id) {
        Entry entry = entries.get(id);
        return entry == null ? null : entry.item;
    }

    /** Oldest first. */
    public List<Entry> entries() {
        return List.copyOf(entries.values());
    }

    public Snapshot snapshot() {
        Snapshot before = snapshot;
        if (before == null || !arrived.isEmpty() || !departed.isEmpty()) {
            Snapshot now = before == null
                    ? new Snapshot(lineage).next(List.of(), entries())
                    : before.next(
                            departed,
                            arrived.stream()
                                    .filter(entry -> entry.equals(entries.get(entry.item.id())))
                                    .toList());
            forgetSnapshot();
            snapshot = now;
            return now;
        }
        return before;
    }

    /** Looks only as far as a point that is too old can be. */
    private void expire(long earliest) {
        for (Iterator<Entry> eldest = entries.values().iterator(); eldest.hasNext(); ) {
            Entry entry = eldest.next();
            if (entry.item.time() < earliest) {
                eldest.remove();
                note(entry);
            } else if (entry.item.time() - disorder >= earliest) {
                return;
            }
        }
    }

    private void note(@Nullable Entry removed) {
        bytes -= removed == null ? 0 : removed.item.bytes();
        if (removed != null && snapshot != null) {
            departed.add(removed);
        }
    }

    private void forgetSnapshot() {
        snapshot = null;
        arrived.clear();
        departed.clear();
    }
}
