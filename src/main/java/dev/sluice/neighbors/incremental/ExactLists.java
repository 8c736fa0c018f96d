package dev.sluice.neighbors.incremental;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Points;
import dev.sluice.neighbors.exact.Nearest;
import dev.sluice.neighbors.exact.NeighborGraph;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Lists that are always those of a fresh search. */
final class ExactLists extends LiveLists {
    final LiveIndex index;
    /** Each node's component, for {@link LiveBridges}; −1 until it is known. */
    final int[] component;

    private final Nearest scratch;

    ExactLists(NeighborGraph fixed, double spare) {
        super(fixed, spare);
        int capacity = links.mass().length;
        scratch = new Nearest(links.nodes(), lists.k());
        component = fixed.bridges.length == 0
                ? new int[capacity]
                : Arrays.copyOf(fixed.links.strongComponents().toPartition().labels(), capacity);
        Arrays.fill(component, used, capacity, -1);
        index = fixed.treePrunes
                ? new LiveTree(links.nodes(), lists, component, fixed.ordered)
                : new LiveScan(links.nodes(), lists, component, fixed.ordered);
        for (int node = fixed.ordered; node < used; node++) {
            index.add(node);
            index.renew(node);
        }
    }

    @Override
    boolean isLopsided() {
        return index.isLopsided();
    }

    @Override
    protected int nodeAt(Points points, int row, LiveEdges edges) {
        int d = points.dimension();
        int node = used;
        System.arraycopy(points.values(), row * d, links.nodes().values(), node * d, d);
        int[] same = {-1};
        index.search(node, new LiveIndex.Search() {
            @Override
            public double bound(double reach, int group) {
                return 0;
            }

            @Override
            public void found(int other, double squaredDistance) {
                same[0] = links.nodes().compare(node, other) == 0 ? other : same[0];
            }
        });
        if (same[0] >= 0) {
            return same[0];
        }
        used++;
        introduce(node);
        index.add(node);
        return node;
    }

    @Override
    protected void massChanged(int node) {
        stale.add(node);
        listing(node).forEach(stale::add);
    }

    @Override
    protected void remove(int[] nodes, LiveEdges edges) {
        Arrays.stream(nodes).forEach(index::remove);
        Set<Integer> bereft = new LinkedHashSet<>();
        Arrays.stream(nodes).forEach(node -> bereft.addAll(listing(node)));
        int[] gone = Arrays.stream(nodes).sorted().toArray();
        for (int node : bereft) {
            refill(node, gone);
            index.widen(node);
        }
    }

    private List<Integer> listing(int node) {
        Parallel.throwIfInterrupted();
        List<Integer> found = new ArrayList<>();
        index.search(node, new LiveIndex.Search() {
            @Override
            public double bound(double reach, int group) {
                return reach;
            }

            @Override
            public void found(int other, double squaredDistance) {
                found.add(other);
            }
        });
        return found;
    }

    /** Fills a new node's list, and enters it in the lists of those that it comes near. */
    private void introduce(int node) {
        Parallel.throwIfInterrupted();
        Nearest nearest = new Nearest(links.nodes(), lists.k());
        index.search(node, new LiveIndex.Search() {
            @Override
            public double bound(double reach, int group) {
                return Math.max(reach, nearest.bound);
            }

            @Override
            public void found(int other, double squaredDistance) {
                nearest.offer(other, squaredDistance);
                if (squaredDistance <= lists.reach(other)) {
                    offer(other, node, squaredDistance);
                }
            }
        });
        lists.set(node, nearest);
        stale.add(node);
    }

    /** Replaces the neighbours that are gone. Those nearer than the last on the list are known already. */
    private void refill(int node, int[] gone) {
        Parallel.throwIfInterrupted();
        double known = lists.reach(node);
        scratch.clear(Double.POSITIVE_INFINITY);
        for (int at = node * lists.k(); lists.distances()[at] < known; at++) {
            if (Arrays.binarySearch(gone, lists.nodes()[at]) < 0) {
                scratch.offer(lists.nodes()[at], lists.distances()[at]);
            }
        }
        index.search(node, new LiveIndex.Search() {
            @Override
            public double bound(double reach, int group) {
                return scratch.bound;
            }

            @Override
            public void found(int other, double squaredDistance) {
                if (squaredDistance >= known) {
                    scratch.offer(other, squaredDistance);
                }
            }
        });
        lists.set(node, scratch);
        stale.add(node);
    }

    private void offer(int node, int neighbor, double squaredDistance) {
        scratch.clear(Double.POSITIVE_INFINITY);
        for (int at = node * lists.k(); at < (node + 1) * lists.k(); at++) {
            scratch.offer(lists.nodes()[at], lists.distances()[at]);
        }
        scratch.offer(neighbor, squaredDistance);
        lists.set(node, scratch);
        stale.add(node);
    }
}
