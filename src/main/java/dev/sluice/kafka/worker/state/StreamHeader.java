package dev.sluice.kafka.worker.state;

import dev.sluice.kafka.dataset.Window;
import org.jspecify.annotations.Nullable;

/**
 * What a stream is now. Stored.
 *
 * @param replacedAt the version of the last REPLACE
 * @param clock the newest record time since then
 * @param logged the points and deletions in the stream's log
 */
public record StreamHeader(
        String stream,
        long version,
        long replacedAt,
        int points,
        int dimension,
        Window window,
        long clock,
        long logged,
        Solved solved) {
    /**
     * What the stream's solves leave for the next.
     *
     * @param phi the automatic φ, once it is fixed
     * @param lastTrack the track that holds the last solution
     */
    public record Solved(long nextClusterId, @Nullable Double phi, String lastTrack) {}

    public static StreamHeader none(String stream) {
        return new StreamHeader(stream, 0, 0, 0, 0, Window.NONE, 0, 0, new Solved(0, null, MembershipLogs.ONE_OFF));
    }

    public static StreamHeader read(Store store, String stream) {
        return store.get(Key.Kind.HEAD.of(stream), StreamHeader.class).orElseGet(() -> none(stream));
    }

    public void write(Store store) {
        store.put(Key.Kind.HEAD.of(stream), this);
    }

    public StreamHeader with(Solved changed) {
        return new StreamHeader(stream, version, replacedAt, points, dimension, window, clock, logged, changed);
    }

    StreamHeader withLogged(long length) {
        return new StreamHeader(stream, version, replacedAt, points, dimension, window, clock, length, solved);
    }
}
