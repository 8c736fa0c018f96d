package dev.sluice.neighbors.embedding;

import dev.sluice.core.compute.Distance;
import dev.sluice.core.compute.IntList;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Matrix;
import dev.sluice.core.graph.Points;
import dev.sluice.neighbors.exact.NeighborGraph;
import dev.sluice.neighbors.incremental.LiveEdges;
import dev.sluice.neighbors.incremental.LiveLists;
import java.util.Arrays;
import java.util.function.IntConsumer;
import java.util.function.IntToDoubleFunction;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * The lists of a {@link WideGraph} while its points come and go. A new point searches from its nearest {@link Cells} along the edges, and a list that
 * loses an entry takes the best of that one's neighbours and its own. Old points keep their coordinates, and new ones are placed among
 * them.
 */
public final class WideLists extends LiveLists {
    /** The share of its own components that a new point keeps: little for one alone, and enough for a topic to drift together. */
    private static final float OWN = 1 / 16f;

    private static final int SWEEPS = 16;

    /** A search starts in so many cells, and follows the edges of so many lists' worth of its best finds. */
    private static final int FIRST_CELLS = 2;

    private static final int BREADTH = 2;

    private final Axes principal;
    private final Axes solved;
    private final double copyReach;
    private final Remoteness remoteness;
    private final Distance distance;
    private final Cells cells;
    private final IntList[] members;
    /** By node; null once it is gone. */
    private final float[][] points;
    /** By node, its coordinates before they are scaled to length 1, and for a new one what they would be without neighbours. */
    private final float[][] places;

    private final float[][] own;
    /** By node, the last search that has met it, and the last that has followed its edges. */
    private final int[] met;

    private final int[] followed;

    private int searches;

    /** The graph has the wide one's nodes. */
    public WideLists(WideGraph wide, NeighborGraph graph, double spare, Parallel parallel) {
        super(graph, spare);
        principal = wide.principal;
        solved = wide.solved;
        copyReach = wide.copyReach;
        remoteness = wide.remoteness;
        distance = Distance.forDimension(principal.origin().dimension());
        int capacity = nodes().count();
        points = Arrays.copyOf(wide.points, capacity);
        places = Arrays.copyOf(solved.project(wide.smoothed, parallel), capacity);
        own = new float[capacity][];
        met = new int[capacity];
        followed = new int[capacity];
        cells = Cells.of(principal.origin(), Distinct.of(wide.points, parallel).points(), parallel);
        members = Stream.generate(IntList::new).limit(cells.count()).toArray(IntList[]::new);
        int[] homes = cells.nearest(wide.points, 1, parallel);
        IntStream.range(0, homes.length).forEach(node -> members[homes[node]].add(node));
    }

    /** As {@link WideGraph#isFar}, by the node's list as it is now. */
    public boolean isFar(int node) {
        return points[node] != null && remoteness.isFar(points[node], WideGraph.nearReach(lists, node));
    }

    /** Moves these new nodes toward their neighbours, and gives the coordinates that each should have. */
    public double[][] relax(int[] young, LiveEdges edges, IntToDoubleFunction affinity) {
        float[][] shares = new float[young.length][];
        for (int at = 0; at < young.length; at++) {
            double[] weights = Arrays.stream(edges.ends(young[at]))
                    .mapToDouble(end -> affinity.applyAsDouble(end / 2))
                    .toArray();
            Vectors.scale(
                    (1 - OWN)
                            / Math.max(Double.MIN_NORMAL, Arrays.stream(weights).sum()),
                    weights);
            shares[at] = Matrix.rounded(weights);
        }
        for (int step = 0; step < SWEEPS * young.length; step++) {
            int node = young[step % young.length];
            if (own[node] != null) {
                float[] mean = new float[own[node].length];
                Vectors.add(OWN, own[node], mean);
                int[] ends = edges.ends(node);
                for (int at = 0; at < ends.length; at++) {
                    Vectors.add(shares[step % young.length][at], places[edges.across(ends[at])], mean);
                }
                places[node] = mean;
            }
        }
        return Arrays.stream(young)
                .mapToObj(node -> Matrix.widened(Vectors.direction(places[node])))
                .toArray(double[][]::new);
    }

    @Override
    protected int nodeAt(Points rows, int row, LiveEdges edges) {
        Parallel.throwIfInterrupted();
        float[] point = Matrix.rounded(rows.row(row));
        int[] order = cells.byDistance(point);
        long[] found = search(point, order, FIRST_CELLS, -1, edges);
        if (remoteness.isFar(point, Math.sqrt(squared(found[WideGraph.nearRank(lists)])))) {
            // No edge may lead from those cells to its own subject.
            found = search(point, order, Cells.PROBES, -1, edges);
        }
        int k = lists.k();
        if (squared(found[0]) <= copyReach) {
            return (int) found[0];
        }
        int node = used++;
        points[node] = point;
        members[order[0]].add(node);
        own[node] = solved.project(principal.project(new float[][] {point}, Parallel.SERIAL), Parallel.SERIAL)[0];
        places[node] = own[node];
        double[] place = Matrix.widened(Vectors.direction(own[node]));
        System.arraycopy(place, 0, nodes().values(), node * place.length, place.length);
        set(node, found);
        for (long key : found) {
            int other = (int) key;
            if (squared(key) < lists.reach(other)) {
                long[] theirs = keys(other);
                theirs[k - 1] = key(squared(key), node);
                Arrays.sort(theirs);
                set(other, theirs);
            }
        }
        return node;
    }

    @Override
    protected void remove(int[] gone, LiveEdges edges) {
        if (gone.length == 0) {
            return;
        }
        Arrays.stream(gone).forEach(node -> points[node] = null);
        // Lists that have changed since the edges were made may hold them too.
        int[] bereft = IntStream.concat(
                        Arrays.stream(stale.toArray()),
                        Arrays.stream(gone)
                                .flatMap(node -> Arrays.stream(edges.ends(node)))
                                .map(edges::across))
                .distinct()
                .filter(node ->
                        points[node] != null && Arrays.stream(keys(node)).anyMatch(key -> points[(int) key] == null))
                .toArray();
        Arrays.stream(bereft).forEach(node -> refill(node, edges));
    }

    private void refill(int node, LiveEdges edges) {
        int k = lists.k();
        long[] old = keys(node);
        long[] best = Arrays.stream(old)
                .map(key -> points[(int) key] == null ? Long.MAX_VALUE : key)
                .sorted()
                .toArray();
        IntConsumer meet = newSearch(points[node], node, key -> insert(best, key));
        Arrays.stream(old).forEach(key -> met[(int) key] = searches);
        for (int at = 0; at < k; at++) {
            int listed = (int) old[at];
            if (at < BREADTH || points[listed] == null) {
                Arrays.stream(lists.nodes(), listed * k, listed * k + k).forEach(meet);
            }
        }
        Arrays.stream(edges.ends(node)).map(edges::across).forEach(meet);
        set(
                node,
                best[k - 1] == Long.MAX_VALUE
                        ? search(points[node], cells.byDistance(points[node]), FIRST_CELLS, node, edges)
                        : best);
    }

    private long[] search(float[] point, int[] order, int probes, int skipped, LiveEdges edges) {
        int k = lists.k();
        long[] best = new long[BREADTH * k];
        Arrays.fill(best, Long.MAX_VALUE);
        LongStream.Builder reached = LongStream.builder();
        IntConsumer meet = newSearch(point, skipped, key -> {
            insert(best, key);
            if (squared(key) < lists.reach((int) key)) {
                reached.add(key);
            }
        });
        for (int probe = 0; probe < order.length && (probe < probes || best[k - 1] == Long.MAX_VALUE); probe++) {
            Arrays.stream(members[order[probe]].toArray()).forEach(meet);
        }

        for (int at = 0; at < best.length && best[at] != Long.MAX_VALUE; at++) {
            int node = (int) best[at];
            if (followed[node] != searches) {
                followed[node] = searches;
                Arrays.stream(lists.nodes(), node * k, node * k + k).forEach(meet);
                Arrays.stream(edges.ends(node)).map(edges::across).forEach(meet);
                at = -1;
            }
        }
        return LongStream.concat(Arrays.stream(best, 0, k), reached.build().filter(key -> key > best[k - 1]))
                .toArray();
    }

    /** Begins a search, which measures each node that it meets once, but for the skipped one and those that are gone. */
    private IntConsumer newSearch(float[] point, int skipped, LongConsumer measured) {
        int search = ++searches;
        return other -> {
            if (met[other] != search && points[other] != null && other != skipped) {
                met[other] = search;
                measured.accept(key(distance.between(point, points[other]), other));
            }
        };
    }

    private long[] keys(int node) {
        long[] keys = new long[lists.k()];
        Arrays.setAll(
                keys,
                at -> key((float) lists.distances()[node * keys.length + at], lists.nodes()[node * keys.length + at]));
        return keys;
    }

    private void set(int node, long[] keys) {
        for (int at = 0; at < lists.k(); at++) {
            lists.nodes()[node * lists.k() + at] = (int) keys[at];
            lists.distances()[node * lists.k() + at] = squared(keys[at]);
        }
        stale.add(node);
    }

    private static void insert(long[] best, long key) {
        for (int slot = best.length - 1; slot >= 0 && key < best[slot]; slot--) {
            best[slot] = slot > 0 && key < best[slot - 1] ? best[slot - 1] : key;
        }
    }

    /** A neighbour in a number that sorts by its distance. */
    static long key(float squared, int node) {
        return (long) Float.floatToIntBits(squared) << 32 | node;
    }

    static float squared(long key) {
        return Float.intBitsToFloat((int) (key >> 32));
    }
}
