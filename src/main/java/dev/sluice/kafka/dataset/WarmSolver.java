package dev.sluice.kafka.dataset;

import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Clustering;
import dev.sluice.cluster.Goal;
import dev.sluice.cluster.Options;
import dev.sluice.core.graph.Matrix;
import dev.sluice.groups.engine.Engine;
import dev.sluice.groups.engine.Host;
import dev.sluice.groups.engine.Reviewer;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A stream's graph and duals, kept from solve to solve. It is only a cache: a new one starts from the last membership.
 * One thread at a time may use it.
 */
public final class WarmSolver {
    /** The label of a point that has come or moved since the last result. */
    private static final int NEW = -2;

    private @Nullable Clusterer clusterer;
    private @Nullable Snapshot solved;
    private volatile Reviewer reviewer = Reviewer.DEFAULT;
    /** Weak, since a review that has ended holds a whole graph. */
    private volatile WeakReference<@Nullable Future<?>> review = new WeakReference<>(null);

    /** Has the reviews of a followed {@code find} run by this reviewer from now on. */
    public void setReviewer(Reviewer reviewer) {
        this.reviewer = reviewer;
    }

    /** For whoever drops this solver, on any thread. It stays usable. */
    public void cancelReview() {
        Future<?> last = review.get();
        if (last != null) {
            last.cancel(true);
        }
    }

    /** Catches up with the snapshot and starts on the goal. */
    public Iterator<Clustering> start(Snapshot snapshot, Options options, Goal goal, Membership last) {
        return start(snapshot, options, goal, last, Long.MAX_VALUE);
    }

    /** For a followed {@code find}, whose last result was for this version. No other goal may have used this solver. */
    public Iterator<Clustering> start(
            Snapshot snapshot, Options options, Goal goal, Membership last, long lastVersion) {
        return start(snapshot, options, goal, last, lastVersion, Map.of(), false);
    }

    /**
     * As a followed {@code find}, in which clusters of different names never merge, even if that leaves more than were asked for.
     *
     * @param nameOfCluster by lasting id, a number from 0 for its name, if it has one
     * @param goalIsNew whether the last result was for another goal, and counts only for its names
     */
    public Iterator<Clustering> start(
            Snapshot snapshot,
            Options options,
            Goal goal,
            Membership last,
            long lastVersion,
            Map<Long, Integer> nameOfCluster,
            boolean goalIsNew) {
        boolean follows = lastVersion != Long.MAX_VALUE;
        Clusterer current = clusterer;
        Snapshot before = solved;
        // Should this be interrupted, the clusterer could be at either snapshot.
        clusterer = null;
        if (current == null
                || before == null
                || !(follows
                        ? before.lineage.equals(snapshot.lineage) && current.isWarm()
                        : canFollow(before, snapshot, options))) {
            cancelReview();
            Matrix points = snapshot.points();
            current = points.holdsFloats()
                    ? Clusterer.sharing(points.floats(), snapshot.weights(), options)
                    : Clusterer.of(points.doubles(), snapshot.weights(), options);
        } else {
            if (!before.equals(snapshot)) {
                current.update(snapshot.since(before));
            }
            current.setOptions(options);
        }
        if (!current.isWarm() && !last.ids().isEmpty()) {
            int[] labels = last.labelsOf(snapshot.ids());
            Arrays.setAll(labels, row -> snapshot.entries.get(row).version() > lastVersion ? NEW : labels[row]);
            // Followed groups last however much has come since.
            if (follows
                    || 2L * Arrays.stream(labels).filter(label -> label >= 0).count() >= labels.length) {
                current.startFrom(labels);
            }
        }
        Reviewer watched = task -> {
            review = new WeakReference<>(task);
            return reviewer.offer(task);
        };
        Supplier<int[]> nameOfRow = () -> nameOfCluster.isEmpty()
                ? new int[0]
                : Arrays.stream(last.labelsOf(snapshot.ids()))
                        .map(label -> nameOfCluster.getOrDefault(last.clusterOf(label), -1))
                        .toArray();
        Engine.behind(current).setHost(new Host(watched, nameOfRow, goalIsNew));
        clusterer = current;
        solved = snapshot;
        return current.solve(goal);
    }

    /** An update would keep the old automatic φ. A caller who wants that gives it explicitly. */
    private static boolean canFollow(Snapshot before, Snapshot now, Options options) {
        return before.lineage.equals(now.lineage) && (options.phi().isPresent() || before.equals(now));
    }
}
