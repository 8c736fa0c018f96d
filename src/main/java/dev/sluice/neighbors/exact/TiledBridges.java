package dev.sluice.neighbors.exact;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.compute.TileKernel;
import dev.sluice.core.graph.DisjointSets;
import dev.sluice.core.graph.Partition;
import dev.sluice.core.graph.Points;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.LongStream;

/** The same {@link Bridges}, from one pass over {@link Tiles} that finds the shortest link between every two components. */
final class TiledBridges {
    /** The links take memory by the square of this. */
    static final int MOST_COMPONENTS = 1000;

    private final Partition parts;
    private final Tiles tiles;

    /** Each component has panels of its own, which begin here. */
    private final int[] firstPanel;

    /** From each component to each later one. A row is guarded by itself. */
    private final Link[][] shortest;

    private final Comparator<Link> order;

    TiledBridges(Points points, Partition parts, Parallel parallel) {
        order = Link.order(points);
        this.parts = parts;
        int count = parts.count();
        firstPanel = new int[count + 1];
        shortest = new Link[count][count];
        List<int[]> blocks = new ArrayList<>();
        for (int part = 0; part < count; part++) {
            firstPanel[part + 1] = firstPanel[part] + Tiles.panelsFor(parts.size(part));
            Arrays.fill(shortest[part], Link.NONE);
            for (int at = parts.start(part); at < parts.start(part + 1); at += Tiles.BLOCK) {
                blocks.add(Arrays.copyOfRange(parts.members(), at, Math.min(at + Tiles.BLOCK, parts.start(part + 1))));
            }
        }
        int[] nodes = new int[firstPanel[count] * TileKernel.PANEL];
        Arrays.fill(nodes, -1);
        for (int part = 0; part < count; part++) {
            System.arraycopy(
                    parts.members(), parts.start(part), nodes, firstPanel[part] * TileKernel.PANEL, parts.size(part));
        }
        tiles = new Tiles(points, nodes, parallel);
        parallel.forEach(blocks.size(), block -> searchFrom(blocks.get(block)));
    }

    /** Kruskal's method. Joins all the sets, and returns the joining pairs of nodes, sorted. */
    long[] join(DisjointSets sets) {
        LongStream.Builder bridges = LongStream.builder();
        for (Link link : Arrays.stream(shortest)
                .flatMap(Arrays::stream)
                .filter(link -> link.pair() >= 0)
                .sorted(order)
                .toList()) {
            if (sets.union(Links.owner(link.pair()), Links.lower(link.pair()))) {
                bridges.add(link.pair());
            }
        }
        return bridges.build().sorted().toArray();
    }

    private void searchFrom(int[] queries) {
        int part = parts.labels()[queries[0]];
        Tiles.Block block = tiles.new Block(queries);
        Link[] row = shortest[part];
        for (int other = part + 1; other < parts.count(); other++) {
            Search search;
            synchronized (row) {
                search = new Search(queries, row[other]);
            }
            block.scan(firstPanel[other], firstPanel[other + 1], search);
            synchronized (row) {
                row[other] = order.compare(search.best, row[other]) < 0 ? search.best : row[other];
            }
        }
    }

    private final class Search implements Tiles.Collector {
        private final int[] queries;
        private Link best;

        Search(int[] queries, Link known) {
            this.queries = queries;
            best = known;
        }

        @Override
        public double bound(int query) {
            return best.squaredLength();
        }

        @Override
        public void offer(int query, int node, double squaredDistance) {
            Link link = new Link(squaredDistance, Links.pair(queries[query], node));
            best = order.compare(link, best) < 0 ? link : best;
        }
    }
}
