package dev.sluice.kafka.worker.task;

import dev.sluice.kafka.dataset.Batch;
import dev.sluice.kafka.worker.input.Rejection;
import dev.sluice.kafka.worker.state.PointLog;
import dev.sluice.kafka.worker.state.StreamCache;
import dev.sluice.kafka.worker.state.StreamHeader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads streams' points and large batches from the store, in slices that hold up neither a transaction nor the task's other
 * streams. Whoever needs them asks again until they are there.
 */
final class Loader {
    private static final long SLICE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private final PartitionState task;
    private final Map<String, PointLog.Replay> readings = new HashMap<>();
    private final Map<String, Gathering> gatherings = new HashMap<>();

    /** By index, with null for a chunk that is still to come. */
    private record Gathering(String slot, List<@Nullable Batch> parts) {}

    Loader(PartitionState task) {
        this.task = task;
    }

    /** Whether the stream's points are in its cache entry now. A log that is damaged is left for its user to find. */
    boolean hasPoints(String stream) {
        StreamCache.Entry cached = task.cached(stream);
        if (cached.dataset != null) {
            return true;
        }
        PointLog.Replay replay = readings.computeIfAbsent(stream, unused -> {
            task.rewrites.abandon(stream);
            return task.points.replay(StreamHeader.read(task.store, stream), cached);
        });
        try {
            for (long began = System.nanoTime(); replay.step(); ) {
                if (System.nanoTime() - began > SLICE_NANOS) {
                    return false;
                }
            }
            cached.dataset = replay.finish();
            task.cache(stream, cached);
        } catch (Rejection damaged) {
            cached.dataset = null;
        }
        readings.remove(stream);
        return true;
    }

    /** Whether all the chunks that have come of a batch are in memory now. */
    boolean hasChunks(String stream, String slot, int count) {
        List<@Nullable Batch> parts = gatherings.merge(
                        stream,
                        new Gathering(slot, new ArrayList<>()),
                        (old, fresh) -> old.slot.equals(slot) ? old : fresh)
                .parts;
        for (long began = System.nanoTime(); parts.size() < count; ) {
            if (System.nanoTime() - began > SLICE_NANOS) {
                return false;
            }
            parts.add(
                    task.points.hasChunk(stream, slot, parts.size())
                            ? task.points.readChunk(stream, slot, parts.size())
                            : null);
        }
        return true;
    }

    /** A batch of which all chunks are stored. */
    Batch whole(String stream, String slot, int count) {
        Gathering gathered = gatherings.remove(stream);
        List<@Nullable Batch> known = gathered != null && gathered.slot.equals(slot) ? gathered.parts : List.of();
        return Batch.concatenate(IntStream.range(0, count)
                .mapToObj(index -> Objects.requireNonNullElseGet(
                        index < known.size() ? known.get(index) : null,
                        () -> task.points.readChunk(stream, slot, index)))
                .toList());
    }

    /** For a stream whose message has been handled, one way or another. */
    void dropChunks(String stream) {
        gatherings.remove(stream);
    }

    /** For a stream that changes. */
    void dropPoints(String stream) {
        readings.remove(stream);
    }
}
