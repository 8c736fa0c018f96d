package dev.sluice.neighbors.embedding;

import static dev.sluice.core.compute.TileKernel.PANEL;
import static dev.sluice.core.compute.TileKernel.QUERIES;

import dev.sluice.core.compute.Activity;
import dev.sluice.core.compute.Distance;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.compute.TileKernel;
import dev.sluice.core.graph.Partition;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds each query's nearest targets, by matrix products in single precision. Among many targets a query is compared only with
 * those in its nearest {@link Cells}. The answer depends on the order of the targets, and not on the threads.
 */
public final class FloatSearch {
    /** Up to so many targets, choosing cells would cost as much as it saves. */
    private static final int FEW = 2500;
    /** The targets that are packed at once, and the queries that share one reading of each of their panels. */
    private static final int TARGET_BLOCK = 512;

    private static final int QUERY_BLOCK = 32;
    /** More than a sum of two scores is off by, since the points have the variance 1. */
    private static final float ROUNDING = 1e-4f;

    private final Origin origin;
    private final float[][] queries;
    private final float[][] targets;
    private final TileKernel kernel;
    private final Distance distance;
    private final int k;
    /** For each query its best targets so far, best first: a score, a·b − ½‖b‖², and the target's complement, in a long that sorts as they do. */
    private final long[] best;

    /** Each query's last score. */
    private final float[] floors;

    private final Object[] locks = Stream.generate(Object::new).limit(64).toArray();

    FloatSearch(Origin origin, float[][] queries, float[][] targets, int k) {
        this.origin = origin;
        this.queries = queries;
        this.targets = targets;
        this.k = k;
        kernel = TileKernel.FASTEST;
        distance = Distance.forDimension(origin.dimension());
        best = new long[Math.multiplyExact(queries.length, k)];
        floors = new float[queries.length];
        Arrays.fill(best, entry(-Float.MAX_VALUE, -1));
        Arrays.fill(floors, -Float.MAX_VALUE);
    }

    /** Each query's nearest of a few targets. */
    public static int[] nearestOf(float[][] queries, float[][] targets, Parallel parallel) {
        return all(new Origin(new float[targets[0].length], 1), queries, targets, 1, new Activity(), parallel);
    }

    static int[] nearest(Origin origin, float[][] queries, float[][] targets, int k, Parallel parallel) {
        if (targets.length <= FEW) {
            return all(origin, queries, targets, k, new Activity(), parallel);
        }
        Cells cells = Cells.of(origin, targets, parallel);
        return new FloatSearch(origin, queries, targets, k)
                .near(
                        CellIndex.of(cells, queries, parallel),
                        cells.nearest(targets, 1, parallel),
                        new Activity(),
                        parallel);
    }

    /** Compares all pairs, and counts each. If the queries are the targets, one product serves both points of a pair. */
    static int[] all(Origin origin, float[][] queries, float[][] targets, int k, Activity activity, Parallel parallel) {
        FloatSearch search = new FloatSearch(origin, queries, targets, k);
        int[] every =
                IntStream.range(0, Math.max(queries.length, targets.length)).toArray();
        int most = TARGET_BLOCK * 8;
        boolean mutual = Arrays.equals(queries, targets);
        for (int first = 0; first < targets.length; first += most) {
            int[] some = Arrays.copyOfRange(every, first, Math.min(targets.length, first + most));
            float[][] panels = search.panels(some);
            parallel.ranges(queries.length, 4 * QUERY_BLOCK, (start, end) -> {
                // Pairs with later targets are left to those as queries.
                int reached = mutual
                        ? Math.max(0, Math.min(panels.length, (end - some[0] + PANEL - 1) / PANEL))
                        : panels.length;
                search.compare(every, start, end, some, Arrays.copyOf(panels, reached), mutual ? start : 0);
                activity.advance((long) (end - start) * some.length);
            });
        }
        return search.found();
    }

    /** Compares within cells, and counts each target as if it had met all queries. */
    int[] near(CellIndex ofQueries, int[] homes, Activity activity, Parallel parallel) {
        Partition members = new Partition(homes, ofQueries.cells());
        Partition visitors = new Partition(ofQueries.probes(), ofQueries.cells());
        // A query's own cell comes first, so that few of the others' targets get into its list.
        for (boolean own : new boolean[] {true, false}) {
            parallel.forEach(ofQueries.cells(), cell -> {
                int[] asking = Arrays.stream(visitors.members(), visitors.start(cell), visitors.start(cell + 1))
                        .filter(probe -> (probe % Cells.PROBES == 0) == own)
                        .map(probe -> probe / Cells.PROBES)
                        .toArray();
                for (int first = members.start(cell);
                        asking.length > 0 && first < members.start(cell + 1);
                        first += TARGET_BLOCK) {
                    parallel.checkpoint();
                    int[] some = Arrays.copyOfRange(
                            members.members(), first, Math.min(members.start(cell + 1), first + TARGET_BLOCK));
                    compare(asking, 0, asking.length, some, panels(some), 0);
                    activity.advance(own ? 0 : (long) some.length * queries.length);
                }
            });
        }
        int[] found = found();
        // Cells can be too small to fill a list.
        int[] lacking = IntStream.range(0, queries.length)
                .filter(query -> found[query * k + k - 1] < 0)
                .toArray();
        if (lacking.length > 0) {
            int[] rest = all(origin, Neighborhoods.rows(queries, lacking), targets, k, new Activity(), parallel);
            IntStream.range(0, lacking.length).forEach(at -> System.arraycopy(rest, at * k, found, lacking[at] * k, k));
        }
        return found;
    }

    private float[][] panels(int[] some) {
        int d = origin.dimension();
        float[][] panels = new float[(some.length + PANEL - 1) / PANEL][(d + 1) * PANEL];
        Arrays.fill(panels[panels.length - 1], d * PANEL, (d + 1) * PANEL, Float.NEGATIVE_INFINITY);
        for (int at = 0; at < some.length; at++) {
            origin.pack(targets[some[at]], panels[at / PANEL], at % PANEL);
            panels[at / PANEL][d * PANEL + at % PANEL] = start(targets[some[at]]);
        }
        return panels;
    }

    /** The targets below the last number are queries too, and are offered these queries in turn. */
    private void compare(int[] asking, int start, int end, int[] some, float[][] panels, int mutualBelow) {
        Block block = new Block();
        for (int first = start; panels.length > 0 && first < end; first += QUERY_BLOCK) {
            block.load(asking, first, Math.min(QUERY_BLOCK, end - first), mutualBelow > 0);
            for (int panel = 0; panel < panels.length; panel++) {
                block.meet(panels[panel], some, panel * PANEL, some[panel * PANEL] < mutualBelow);
            }
        }
    }

    /** The queries that share one reading of each panel. */
    private final class Block {
        private final int floorAt = origin.dimension();
        private final float[][][] packed = new float[QUERY_BLOCK / QUERIES][QUERIES][floorAt + 1];
        private final int[] ids = new int[QUERY_BLOCK];
        private final float[] starts = new float[QUERY_BLOCK];
        private final float[] sums = new float[QUERIES * PANEL];

        /** Each target's floor plus its start. They are rough: the offer itself decides. */
        private final float[] bars = new float[PANEL];

        private int count;

        void load(int[] asking, int first, int size, boolean mutual) {
            count = size;
            for (int at = 0; at < QUERY_BLOCK; at++) {
                float[] query = packed[at / QUERIES][at % QUERIES];
                query[floorAt] = Float.POSITIVE_INFINITY;
                if (at < count) {
                    ids[at] = asking[first + at];
                    origin.place(queries[ids[at]], query);
                    query[floorAt] = floors[ids[at]];
                    starts[at] = mutual ? start(queries[ids[at]]) : 0;
                }
            }
        }

        void meet(float[] panel, int[] some, int firstTarget, boolean mutual) {
            for (int lane = 0; mutual && lane < PANEL; lane++) {
                bars[lane] = floors[some[firstTarget + lane]] + panel[floorAt * PANEL + lane];
            }
            for (int first = 0; first < count; first += QUERIES) {
                for (int reached = kernel.reaches(packed[first / QUERIES], panel, sums);
                        reached != 0;
                        reached &= reached - 1) {
                    take(first + Integer.numberOfTrailingZeros(reached), some, firstTarget);
                }
                for (int at = first; mutual && at < Math.min(count, first + QUERIES); at++) {
                    giveBack(at, some[firstTarget], panel);
                }
            }
        }

        /** A floor may lag behind another thread's finds, which only lets more be offered. */
        private void take(int at, int[] some, int firstTarget) {
            float[] query = packed[at / QUERIES][at % QUERIES];
            int row = at % QUERIES * PANEL;
            for (int lane = 0; lane < PANEL; lane++) {
                if (sums[row + lane] >= query[floorAt]) {
                    query[floorAt] = offer(ids[at], some[firstTarget + lane], sums[row + lane]);
                }
            }
        }

        /** Offers a query to the panel's targets. */
        private void giveBack(int at, int firstTarget, float[] panel) {
            int row = at % QUERIES * PANEL;
            float lifted = starts[at] + ROUNDING * (1 - starts[at]);
            for (int lane = 0; lane < PANEL; lane++) {
                if (sums[row + lane] + lifted >= bars[lane]) {
                    float theirs = panel[floorAt * PANEL + lane];
                    bars[lane] = offer(firstTarget + lane, ids[at], sums[row + lane] + starts[at] - theirs) + theirs;
                }
            }
        }
    }

    /** What a target's score starts from: −½‖b‖². */
    private float start(float[] target) {
        return -distance.between(target, origin.centre()) * origin.scale() * origin.scale() / 2;
    }

    /** Returns the query's new floor. Among equal scores the lower target comes first. */
    private float offer(int query, int target, float score) {
        long entry = entry(score, target);
        int start = query * k;
        int last = start + k - 1;
        synchronized (locks[query / QUERY_BLOCK % locks.length]) {
            if (entry > best[last]) {
                int slot = last;
                for (; slot > start && entry > best[slot - 1]; slot--) {
                    best[slot] = best[slot - 1];
                }
                best[slot] = entry;
                floors[query] = Float.intBitsToFloat(sortable((int) (best[last] >> 32)));
            }
            return floors[query];
        }
    }

    private int[] found() {
        int[] found = new int[best.length];
        for (int at = 0; at < found.length; at++) {
            found[at] = ~(int) best[at];
        }
        return found;
    }

    private static long entry(float score, int target) {
        return (long) sortable(Float.floatToRawIntBits(score + 0f)) << 32 | Integer.toUnsignedLong(~target);
    }

    /** Between a float's bits and an int that sorts as the float does, both ways. */
    private static int sortable(int bits) {
        return bits ^ (bits >> 31 >>> 1);
    }
}
