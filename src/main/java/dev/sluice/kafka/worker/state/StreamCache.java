package dev.sluice.kafka.worker.state;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.RemovalCause;
import dev.sluice.kafka.dataset.Dataset;
import dev.sluice.kafka.dataset.LastResult;
import dev.sluice.kafka.dataset.Membership;
import dev.sluice.kafka.dataset.WarmSolver;
import dev.sluice.kafka.subjects.Census;
import dev.sluice.kafka.subjects.Centres;
import dev.sluice.kafka.subjects.LastingThemes;
import dev.sluice.kafka.subjects.Names;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The streams' points, memberships, graphs and duals in memory, within a budget. Any of it can be dropped. */
public final class StreamCache {
    private static final int MEMBER_BYTES = 70;
    /** A smaller budget is kept to the letter. */
    private static final long LEAST_STRETCHED = 64L << 20;

    private final Cache<Slot, Entry> entries;

    /** The owner is one life of one task: what an earlier life cached may never have been committed. */
    private record Slot(Object owner, String stream) {}

    /** One stream's share. Only its task's thread changes it. */
    public static final class Entry {
        public @Nullable Dataset dataset;

        @Nullable
        Columns columns;
        /**
         * By standing request, or under {@link MembershipLogs#ONE_OFF} for whichever result came last, once points have been assigned by it. Each
         * is told of its results, and catches up with the points when it is asked.
         */
        public final Map<String, LastResult> results = new HashMap<>();

        final Map<String, Membership> memberships = new HashMap<>();
        /** A followed find has its own, under its id. All other requests share the one under {@link MembershipLogs#ONE_OFF}. */
        public final Map<String, Solver> solvers = new ConcurrentHashMap<>();

        /** By standing request, for those that need one. */
        public final Map<String, Census> censuses = new HashMap<>();
        /** By track. */
        public final Map<String, Centred> centres = new HashMap<>();

        public @Nullable Names names;

        @Nullable
        LastingThemes themes;
        /** As it was last weighed. */
        private volatile long bytes;

        public void dropSolver(String key) {
            Solver dropped = solvers.remove(key);
            if (dropped != null) {
                dropped.warm.cancelReview();
            }
        }

        private void weigh() {
            long members = memberships.values().stream()
                    .mapToLong(membership -> membership.ids().size())
                    .sum();
            long points = dataset == null ? 0 : Dataset.estimateBytes(dataset.size(), dataset.bytes());
            long indices =
                    results.values().stream().filter(LastResult::copiesPoints).count() * points;
            bytes = 1024
                    + points
                    + indices
                    + MEMBER_BYTES * members
                    + (censuses.isEmpty() ? 0 : Census.POINT_BYTES * members)
                    + solvers.values().stream().mapToLong(Solver::bytes).sum();
        }
    }

    /** The centres of a membership's clusters. */
    public record Centred(Membership membership, Centres centres) {}

    /** A solver, and about what it takes between solves. */
    public record Solver(WarmSolver warm, long bytes) {}

    public StreamCache(long bytes) {
        entries = Caffeine.newBuilder()
                .maximumWeight(bytes >> 10)
                // One stream may exceed the budget, at the cost of nearly all others: it would otherwise be read anew
                // for each batch.
                .weigher((Slot slot, Entry entry) ->
                        (int) (Math.min(entry.bytes, bytes < LEAST_STRETCHED ? entry.bytes : bytes - bytes / 8) >> 10))
                .removalListener((@Nullable Slot slot, @Nullable Entry entry, RemovalCause cause) -> {
                    if (entry != null && cause != RemovalCause.REPLACED) {
                        entry.solvers.values().forEach(solver -> solver.warm.cancelReview());
                    }
                })
                .executor(Runnable::run)
                .build();
    }

    /** The cached entry or an empty one. After changing it, {@link #put} it to have it weighed. */
    public Entry get(Object owner, String stream) {
        Entry entry = entries.getIfPresent(new Slot(owner, stream));
        return entry == null ? new Entry() : entry;
    }

    public void put(Object owner, String stream, Entry entry) {
        entry.weigh();
        entries.put(new Slot(owner, stream), entry);
    }

    public void drop(Object owner, String stream) {
        entries.invalidate(new Slot(owner, stream));
    }

    public void dropIf(Predicate<Object> owner) {
        entries.asMap().keySet().removeIf(slot -> owner.test(slot.owner));
    }

    public long bytes() {
        return entries.asMap().values().stream().mapToLong(entry -> entry.bytes).sum();
    }
}
