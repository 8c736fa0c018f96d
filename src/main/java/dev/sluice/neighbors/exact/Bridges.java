package dev.sluice.neighbors.exact;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.DisjointSets;
import dev.sluice.core.graph.Partition;
import dev.sluice.core.graph.Points;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** The edges of a minimum spanning tree over a graph's components, by Borůvka's method. */
public final class Bridges {
    /** Past this dimension a tree may still find near points quickly, but not far ones. */
    private static final int WIDE = 32;

    private Bridges() {}

    public static long[] of(Links links, boolean treePrunes, Parallel parallel) {
        return join(
                links.strongComponents(),
                new BoxTree(links.nodes(), 0, links.nodes().count()),
                treePrunes,
                parallel);
    }

    /** Between one node of each component, for coordinates in which a component is so tight that any of its nodes will do. */
    static long[] rough(Links links, Parallel parallel) {
        Partition components = links.strongComponents().toPartition();
        int[] firsts = IntStream.range(0, components.count())
                .map(part -> components.members()[components.start(part)])
                .sorted()
                .toArray();
        BoxTree tree = new BoxTree(links.nodes().select(firsts), 0, firsts.length);
        return Arrays.stream(byTree(new DisjointSets(firsts.length), tree, parallel))
                .map(bridge -> Links.pair(firsts[Links.owner(bridge)], firsts[Links.lower(bridge)]))
                .toArray();
    }

    /** Joins all the sets, and returns the joining pairs of nodes, sorted. */
    static long[] join(DisjointSets sets, BoxTree tree, boolean treePrunes, Parallel parallel) {
        Partition components = sets.toPartition();
        if (components.count() == 1) {
            return new long[0];
        }
        if (components.count() <= TiledBridges.MOST_COMPONENTS && (tree.points.dimension() > WIDE || !treePrunes)) {
            return new TiledBridges(tree.points, components, parallel).join(sets);
        }
        return byTree(sets, tree, parallel);
    }

    static long[] byTree(DisjointSets sets, BoxTree tree, Parallel parallel) {
        LongStream.Builder bridges = LongStream.builder();
        for (Partition parts = sets.toPartition(); parts.count() > 1; parts = sets.toPartition()) {
            for (long bridge : shortestFromEach(parts, tree, parallel)) {
                if (bridge >= 0 && sets.union(Links.owner(bridge), Links.lower(bridge))) {
                    bridges.add(bridge);
                }
            }
        }
        return bridges.build().sorted().toArray();
    }

    private static long[] shortestFromEach(Partition parts, BoxTree tree, Parallel parallel) {
        int[] groupOfBox = tree.groupOfBox(parts.labels());
        int largest = 0;
        for (int part = 1; part < parts.count(); part++) {
            largest = parts.size(part) > parts.size(largest) ? part : largest;
        }
        // The largest component need not search: the others reach it.
        int resting = largest;
        long[] shortest = new long[parts.count()];
        Arrays.fill(shortest, -1);
        parallel.forEach(parts.count(), part -> {
            if (part != resting) {
                BoxTree.Query query = new BoxTree.Query(tree.points, new Nearest(tree.points, 1));
                query.groupOfNode = parts.labels();
                query.groupOfBox = groupOfBox;
                query.skippedGroup = part;
                shortest[part] = shortestFrom(parts, tree, query, parallel);
            }
        });
        return shortest;
    }

    private static long shortestFrom(Partition parts, BoxTree tree, BoxTree.Query query, Parallel parallel) {
        long best = -1;
        double length = Double.POSITIVE_INFINITY;
        int part = query.skippedGroup;
        for (int member = parts.start(part); member < parts.start(part + 1); member++) {
            parallel.checkpoint();
            query.row = parts.members()[member];
            query.nearest.clear(length);
            tree.search(query);
            if (query.nearest.size > 0) {
                long found = Links.pair(query.row, query.nearest.nodes[0]);
                if (query.nearest.distances[0] < length || precedes(tree.points, found, best)) {
                    best = found;
                    length = query.nearest.distances[0];
                }
            }
        }
        return best;
    }

    /** Orders equally long pairs by their coordinates, which makes the spanning tree unique. */
    static boolean precedes(Points points, long pair, long other) {
        int byLesser = points.compare(end(points, pair, true), end(points, other, true));
        return byLesser != 0 ? byLesser < 0 : points.compare(end(points, pair, false), end(points, other, false)) < 0;
    }

    private static int end(Points points, long pair, boolean lesser) {
        boolean ownerIsLesser = points.compare(Links.owner(pair), Links.lower(pair)) < 0;
        return ownerIsLesser == lesser ? Links.owner(pair) : Links.lower(pair);
    }
}
