package dev.sluice.worker.state;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.sluice.stream.Dataset;
import dev.sluice.stream.LastResult;
import dev.sluice.stream.Membership;
import dev.sluice.stream.WarmSolver;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The streams' points, memberships, graphs and duals in memory, within a budget. Any of it can be dropped. */
public final class StreamCache {
    private static final int MEMBER_BYTES = 70;

    private final Cache<Slot, Entry> entries;

    /** The owner is one life of one task: what an earlier life cached may never have been committed. */
    private record Slot(Object owner, String stream) {}

    /** One stream's share. Only its task's thread touches it. */
    public static final class Entry {
        public @Nullable Dataset dataset;

        public int dimension;

        @Nullable
        Columns columns;
        /** Null until points are assigned. It is told of each result, and catches up with the points when it is asked. */
        public @Nullable LastResult lastResult;

        final Map<String, Membership> memberships = new HashMap<>();
        public WarmSolver solver = new WarmSolver();
        public long solverBytes;

        private int kilobytes() {
            long members = memberships.values().stream()
                    .mapToLong(membership -> membership.ids().size())
                    .sum();
            long points = dataset == null ? 0 : Dataset.estimateBytes(dataset.size(), dimension);
            long index = lastResult == null ? 0 : points;
            return (int) (1 + ((points + index + MEMBER_BYTES * members + solverBytes) >> 10));
        }
    }

    public StreamCache(long bytes) {
        entries = Caffeine.newBuilder()
                .maximumWeight(bytes >> 10)
                .weigher((Slot slot, Entry entry) -> entry.kilobytes())
                .executor(Runnable::run)
                .build();
    }

    /** The cached entry or an empty one. After changing it, {@link #put} it to have it weighed. */
    public Entry get(Object owner, String stream) {
        Entry entry = entries.getIfPresent(new Slot(owner, stream));
        return entry == null ? new Entry() : entry;
    }

    public void put(Object owner, String stream, Entry entry) {
        entries.put(new Slot(owner, stream), entry);
    }

    public void drop(Object owner, String stream) {
        entries.invalidate(new Slot(owner, stream));
    }

    public void dropIf(Predicate<Object> owner) {
        entries.asMap().keySet().removeIf(slot -> owner.test(slot.owner));
    }

    public long bytes() {
        return entries.policy().eviction().orElseThrow().weightedSize().orElse(0) << 10;
    }
}
