package dev.sluice.kafka.worker.state;

import dev.sluice.kafka.dataset.Membership;
import java.util.stream.IntStream;

/**
 * The streams' last memberships, stored as logs of changes. Each standing request has a track under its id, so that its
 * updates build on its own last one; all other requests share {@link #ONE_OFF}.
 */
public final class MembershipLogs {
    public static final String ONE_OFF = "";

    private static final int SLACK = 1000;
    private static final int ENTRY_COST = 10;

    private final Store store;

    /** A track's log: its entries, and the changes in them. Stored. */
    record Extent(int entries, long logged) {}

    public MembershipLogs(Store store) {
        this.store = store;
    }

    /** The track's membership, from the cache or else from its log. */
    public Membership read(String stream, String track, StreamCache.Entry cached) {
        return cached.memberships.computeIfAbsent(
                track,
                unused -> Membership.replay(IntStream.range(0, extent(stream, track).entries)
                        .mapToObj(entry -> StoredValues.toChanges(store.getBlob(entryKey(stream, track, entry))))
                        .toList()));
    }

    /** Records the changes that lead from the track's membership to this one. */
    public void append(
            String stream, String track, Membership.Changes changes, Membership now, StreamCache.Entry cached) {
        Extent extent = extent(stream, track);
        if (extent.logged + changes.size() > 2L * now.ids().size() + SLACK) {
            replace(stream, track, now, cached);
            return;
        }
        if (changes.size() > 0) {
            write(stream, track, extent, changes);
        }
        cached.memberships.put(track, now);
    }

    public void replace(String stream, String track, Membership now, StreamCache.Entry cached) {
        delete(stream, track, cached);
        write(stream, track, new Extent(0, 0), now.all());
        cached.memberships.put(track, now);
    }

    public void delete(String stream, String track, StreamCache.Entry cached) {
        int entries = extent(stream, track).entries;
        for (int entry = 0; entry < entries; entry++) {
            store.deleteBlob(entryKey(stream, track, entry));
        }
        if (entries > 0) {
            store.delete(Key.Kind.TRACK.of(stream).and(track));
        }
        cached.memberships.remove(track);
    }

    private void write(String stream, String track, Extent extent, Membership.Changes changes) {
        store.putBlob(entryKey(stream, track, extent.entries), StoredValues.changes(changes));
        store.put(
                Key.Kind.TRACK.of(stream).and(track),
                new Extent(extent.entries + 1, extent.logged + changes.size() + ENTRY_COST));
    }

    private Extent extent(String stream, String track) {
        return store.get(Key.Kind.TRACK.of(stream).and(track), Extent.class).orElse(new Extent(0, 0));
    }

    private static Key entryKey(String stream, String track, int entry) {
        return Key.Kind.MEMBERS.of(stream).and(track).and(entry);
    }
}
