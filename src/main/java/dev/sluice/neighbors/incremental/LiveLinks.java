package dev.sluice.neighbors.incremental;

import dev.sluice.core.compute.Distance;
import dev.sluice.core.compute.IntList;
import dev.sluice.neighbors.exact.Links;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Keeps a {@link LiveGraph}'s edges and their weights in line with its lists of neighbours and its bridges. */
final class LiveLinks {
    long[] bridges;

    private final LiveLists lists;
    private final Links links;
    private final LiveEdges edges;
    private final LiveRows rows;
    private final Distance distance;
    /** By node, and all false but for the targets of the node that is being relinked. */
    private final boolean[] lacksEdge;

    LiveLinks(LiveLists lists, LiveEdges edges, LiveRows rows, long[] bridges) {
        this.lists = lists;
        this.edges = edges;
        this.rows = rows;
        this.bridges = bridges;
        links = lists.links;
        distance = Distance.forDimension(links.nodes().dimension());
        lacksEdge = new boolean[links.mass().length];
    }

    /** Brings the edges of the stale nodes in line with their lists, and returns the new ones. */
    IntList relink(boolean reweighs, List<Long> lost, LiveGraph.Listener listener) {
        IntList gained = new IntList();
        for (int node : lists.stale.toArray()) {
            if (rows.firstSlot(node) == LiveRows.NONE) {
                continue;
            }
            int count = links.count(node);
            for (int position = 0; position < count; position++) {
                lacksEdge[links.target(node, position)] = true;
            }
            for (int end : edges.ends(node)) {
                int other = edges.across(end);
                boolean listed = lacksEdge[other];
                lacksEdge[other] = false;
                boolean bridge = Arrays.binarySearch(bridges, Links.pair(node, other)) >= 0;
                if (!bridge && !listed && !links.linksTo(/* node= */ other, /* other= */ node)) {
                    remove(end / 2, lost, listener);
                } else if (reweighs && (other < node || !lists.stale.contains(other))) {
                    reweigh(end / 2, listener);
                }
                if (bridge) {
                    // It may have become a link, which would join two components.
                    gained.add(end / 2);
                }
            }
            for (int position = 0; position < count; position++) {
                if (lacksEdge[links.target(node, position)]) {
                    lacksEdge[links.target(node, position)] = false;
                    gained.add(add(node, links.target(node, position), listener));
                }
            }
        }
        lists.stale.clear();
        return gained;
    }

    void setBridges(long[] now, LiveGraph.Listener listener) {
        long[] before = bridges;
        bridges = now;
        for (long pair : before) {
            if (Arrays.binarySearch(now, pair) < 0) {
                lists.stale.add(Links.owner(pair));
            }
        }
        for (long pair : now) {
            if (Arrays.binarySearch(before, pair) < 0) {
                lists.stale.add(Links.owner(pair));
                if (edges.find(Links.owner(pair), Links.lower(pair)) < 0) {
                    add(Links.owner(pair), Links.lower(pair), listener);
                }
            }
        }
        relink(true, new ArrayList<>(), listener);
    }

    private int add(int one, int other, LiveGraph.Listener listener) {
        int edge = edges.add(one, other, links.weight(distance, Math.max(one, other), Math.min(one, other), bridges));
        listener.edgeArrived(edge);
        return edge;
    }

    void reweigh(int edge, LiveGraph.Listener listener) {
        double weight = links.weight(distance, edges.from(edge), edges.to(edge), bridges);
        if (weight != edges.weight(edge)) {
            edges.setWeight(edge, weight);
            listener.edgeReweighed(edge);
        }
    }

    void remove(int edge, List<Long> lost, LiveGraph.Listener listener) {
        lost.add(Links.pair(edges.from(edge), edges.to(edge)));
        listener.edgeLeaves(edge);
        edges.remove(edge);
    }
}
