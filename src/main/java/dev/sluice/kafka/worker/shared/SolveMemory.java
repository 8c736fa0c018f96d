package dev.sluice.kafka.worker.shared;

import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Options;
import dev.sluice.neighbors.embedding.Wide;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The heap for solves. A goal has its share from before its points are loaded until its last result is published, so
 * work that waits holds nothing. Shares are granted in the order of asking. So that small goals need not wait behind
 * large ones, and large ones cannot starve, small ones also have an eighth of the budget on top.
 */
public final class SolveMemory {
    /** A goal that needs less memory than this is small: some ten thousand points in a few dimensions. */
    private static final long SMALL_BYTES = 64 << 20;

    private final Pool main;
    private final Pool express;

    /** One goal's claim. */
    public final class Share {
        private volatile long bytes;
        private volatile @Nullable Pool from;

        private Share(long bytes) {
            this.bytes = bytes;
        }

        public long bytes() {
            return bytes;
        }

        /** For work that may outlast the goal. Each half is released by itself. */
        Share splitOffHalf() {
            synchronized (SolveMemory.this) {
                Share half = new Share(bytes / 2);
                half.from = from;
                bytes = bytes - half.bytes;
                return half;
            }
        }

        public boolean isSmall() {
            return bytes <= Math.min(SMALL_BYTES, express.size);
        }

        public boolean isGranted() {
            return from != null;
        }

        /** Gives the memory back, or stops waiting for it. */
        public void release() {
            synchronized (SolveMemory.this) {
                Pool pool = from;
                from = null;
                if (pool != null) {
                    pool.used -= bytes;
                }
                stopWaiting();
                grant();
            }
        }

        private void stopWaiting() {
            main.waiting.remove(this);
            express.waiting.remove(this);
        }
    }

    private static final class Pool {
        final long size;
        final Set<Share> waiting = new LinkedHashSet<>();
        long used;

        Pool(long size) {
            this.size = size;
        }
    }

    public SolveMemory(long bytes) {
        main = new Pool(bytes);
        express = new Pool(bytes / 8);
    }

    /** At most the whole budget may be asked for. */
    public synchronized Share ask(long bytes) {
        Share share = new Share(bytes);
        main.waiting.add(share);
        if (share.isSmall()) {
            express.waiting.add(share);
        }
        grant();
        return share;
    }

    private void grant() {
        for (Pool pool : List.of(main, express)) {
            while (!pool.waiting.isEmpty()) {
                Share next = pool.waiting.iterator().next();
                if (pool.used + next.bytes > pool.size) {
                    break;
                }
                next.stopWaiting();
                pool.used += next.bytes;
                next.from = pool;
            }
        }
    }

    /**
     * The heap for one solve. On wide data a search for groups works on a few coordinates, with as much again for the review of a
     * followed one. A small table may yet turn out to be narrow, and is allowed for as far as the budget goes.
     */
    public static long estimate(int points, int dimension, Options options, boolean finds, long budget) {
        long whole = Clusterer.estimateBytes(points, dimension, options);
        if (!finds || !Wide.isCostly(dimension) || options.weights().equals(Optional.of(Options.Weights.GAUSSIAN))) {
            return whole;
        }
        long reduced = points * (4L * dimension + 500L * options.neighbors());
        return Wide.isCertain(points, dimension) ? reduced : Math.max(reduced, Math.min(whole, budget));
    }
}
