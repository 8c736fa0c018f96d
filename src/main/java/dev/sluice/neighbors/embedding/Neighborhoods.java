package dev.sluice.neighbors.embedding;

import dev.sluice.core.compute.Activity;
import dev.sluice.core.compute.Distance;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.DisjointSets;
import dev.sluice.core.graph.Partition;
import dev.sluice.neighbors.exact.NeighborLists;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Wide points with their lists of neighbours. Near copies, such as one text with tiny edits, are one point: they would fill each
 * other's lists and become a group.
 *
 * @param pointOfGiven for each point that was given, the one that stands for it
 * @param copyReach the squared distance within which points are copies
 */
@SuppressWarnings("ArrayRecordComponent")
record Neighborhoods(float[][] points, int[] pointOfGiven, NeighborLists lists, double copyReach) {
    /** Up to so many points, all pairs are compared. */
    static final int EXACT = 12_000;

    /** Squared shares. A point this near to another, by the spread of all, may be a copy, and says nothing of usual distances. */
    private static final double DOUBTFUL = 0.05 * 0.05;
    /** A copy is this near, by the usual distance to the nearest neighbour. */
    private static final double COPY = 0.2 * 0.2;
    /** If most points come so often, each is a group by itself. */
    static final int MANY_COPIES = 8;

    static Neighborhoods of(Origin origin, float[][] given, int neighbors, boolean exact, Parallel parallel) {
        int[] every = IntStream.range(0, given.length).toArray();
        int k = Math.min(neighbors, given.length - 1);
        NeighborLists lists = NeighborLists.empty(given.length, k);
        Activity.begin("finding neighbours", 0);
        Optional<RoughSearch> index = exact || given.length <= EXACT
                ? Optional.empty()
                : Optional.of(RoughSearch.of(origin, given, parallel));
        search(origin, given, every, lists, index, parallel);
        double doubtful = DOUBTFUL / origin.scale() / origin.scale();
        Partition close = within(lists, doubtful);
        double[] nearest = Arrays.stream(firsts(close))
                .mapToDouble(point -> Arrays.stream(lists.distances(), point * k, point * k + k)
                        .filter(squared -> squared > doubtful)
                        .findFirst()
                        .orElse(0))
                .sorted()
                .toArray();
        double copyReach = usualSize(close) >= MANY_COPIES ? 0 : COPY * nearest[nearest.length / 2];
        Partition copies = within(lists, copyReach);
        if (copies.count() == given.length || copies.count() <= k) {
            return new Neighborhoods(given, every, lists, copyReach);
        }
        int[] kept = firsts(copies);
        float[][] points = rows(given, kept);
        int[] next = new int[given.length];
        Arrays.setAll(next, point -> copies.ranks()[point] == 0 ? copies.labels()[point] : -1);
        NeighborLists fewer = lists.renumbered(kept, next);
        int[] bereft = IntStream.range(0, kept.length)
                .filter(point ->
                        Arrays.stream(fewer.nodes(), point * k, point * k + k).anyMatch(other -> other < 0))
                .toArray();
        search(origin, points, bereft, fewer, index.map(all -> all.select(kept)), parallel);
        return new Neighborhoods(points, copies.labels(), fewer, copyReach);
    }

    static int usualSize(Partition sets) {
        return IntStream.range(0, sets.count()).map(sets::size).sorted().toArray()[sets.count() / 2];
    }

    static float[][] rows(float[][] points, int[] some) {
        return Arrays.stream(some).mapToObj(point -> points[point]).toArray(float[][]::new);
    }

    private static int[] firsts(Partition sets) {
        return IntStream.range(0, sets.count())
                .map(set -> sets.members()[sets.start(set)])
                .toArray();
    }

    private static Partition within(NeighborLists lists, double reach) {
        DisjointSets sets = new DisjointSets(lists.nodes().length / lists.k());
        for (int at = 0; at < lists.nodes().length; at++) {
            if (lists.distances()[at] <= reach) {
                sets.union(at / lists.k(), lists.nodes()[at]);
            }
        }
        return sets.toPartition();
    }

    /** Fills the lists of these points. Distances are measured anew, since the products that found them cancel for close pairs. */
    private static void search(
            Origin origin,
            float[][] points,
            int[] asking,
            NeighborLists lists,
            Optional<RoughSearch> index,
            Parallel parallel) {
        int k = lists.k();

        Activity activity = Activity.begin("finding neighbours", (long) asking.length * points.length);
        int[] found = index.map(rough -> rough.propose(asking, k + 1, activity, parallel))
                .orElseGet(() -> FloatSearch.all(origin, rows(points, asking), points, k + 1, activity, parallel));
        int proposed = found.length / Math.max(1, asking.length);
        // The points of one cell have much the same neighbours, which so stay in the cache.
        int[] order = index.map(rough -> new Partition(
                                rough.index().select(asking).homes(),
                                rough.index().cells())
                        .members())
                .orElseGet(() -> IntStream.range(0, asking.length).toArray());
        Distance distance = Distance.forDimension(origin.dimension());
        parallel.ranges(asking.length, 256, (start, end) -> {
            long[] keys = new long[proposed];
            for (int place = start; place < end; place++) {
                int query = order[place];
                int point = asking[query];
                for (int at = 0; at < proposed; at++) {
                    int other = found[query * proposed + at];
                    keys[at] = other == point
                            ? Long.MAX_VALUE
                            : WideLists.key(distance.between(points[point], points[other]), other);
                }
                Arrays.sort(keys);
                for (int at = 0; at < k; at++) {
                    lists.nodes()[point * k + at] = (int) keys[at];
                    lists.distances()[point * k + at] = WideLists.squared(keys[at]);
                }
            }
        });
    }
}
