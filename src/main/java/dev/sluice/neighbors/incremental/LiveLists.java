package dev.sluice.neighbors.incremental;

import dev.sluice.core.compute.IntSet;
import dev.sluice.core.graph.Points;
import dev.sluice.neighbors.exact.Links;
import dev.sluice.neighbors.exact.NeighborGraph;
import dev.sluice.neighbors.exact.NeighborLists;
import java.util.Arrays;

/** Nodes that come and go, each with its list of neighbours. A node's number is never given to another. */
public abstract class LiveLists {
    final Links links;
    /** The nodes whose links or weights may have changed. Some may be gone. */
    protected final IntSet stale;

    protected final NeighborLists lists;
    protected int used;

    /** With space for so many new nodes, as a share of the old ones. */
    protected LiveLists(NeighborGraph fixed, double spare) {
        Links old = fixed.links;
        used = old.nodes().count();
        int capacity = used + (int) (spare * used) + 1;
        int k = old.lists().k();
        lists = new NeighborLists(
                k,
                Arrays.copyOf(old.lists().nodes(), capacity * k),
                Arrays.copyOf(old.lists().distances(), capacity * k));
        links = new Links(
                old.nodes().withCapacity(capacity),
                Arrays.copyOf(old.mass(), capacity),
                lists,
                old.neighbors(),
                old.phi(),
                old.kind(),
                old.bias().withCapacity(capacity));
        stale = new IntSet(capacity);
    }

    /** The node at this point, which is a new one without mass if there is none. */
    protected abstract int nodeAt(Points points, int row, LiveEdges edges);

    /** Replaces these nodes in all lists. The edges are those from before the change. */
    protected abstract void remove(int[] nodes, LiveEdges edges);

    /** Marks the nodes whose links depend on this one's mass. */
    protected void massChanged(int node) {
        stale.add(node);
    }

    /** Whether it has grown slow, and should be built anew. */
    boolean isLopsided() {
        return false;
    }

    /** The coordinates that are solved on, with space for the nodes to come. */
    protected final Points nodes() {
        return links.nodes();
    }
}
