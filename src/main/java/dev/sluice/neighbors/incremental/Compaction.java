package dev.sluice.neighbors.incremental;

import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Graph;
import dev.sluice.core.graph.Points;
import dev.sluice.core.graph.RowSet;
import dev.sluice.neighbors.exact.Links;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A {@link LiveGraph}'s remaining nodes, numbered from 0 in a given order. */
final class Compaction {
    private final LiveGraph live;
    private final int[] previous;
    private final int[] next;

    /** For each new number, the node that gets it. */
    Compaction(LiveGraph live, int[] previous) {
        this.live = live;
        this.previous = previous;
        next = new int[live.nodeBound()];
        IntStream.range(0, previous.length).forEach(node -> next[previous[node]] = node);
    }

    /** With the edges as they are. */
    Graph graph() {
        LiveEdges edges = live.edges();
        int[] all = Arrays.stream(previous)
                .flatMap(node -> Arrays.stream(edges.ends(node)))
                .filter(end -> end % 2 == 0)
                .map(end -> end / 2)
                .toArray();
        Edges merged = Edges.merge(
                        previous.length,
                        Arrays.stream(all).map(edge -> next[edges.from(edge)]).toArray(),
                        Arrays.stream(all).map(edge -> next[edges.to(edge)]).toArray(),
                        Arrays.stream(all).mapToDouble(edges::weight).toArray())
                .edges();
        return new Graph(rows(live.nodes().select(previous)), mass(), merged);
    }

    RowSet rows(Points nodes) {
        RowSet flat = live.rows().now().flat();
        return new RowSet(
                nodes, Arrays.stream(flat.nodeOfRow()).map(node -> next[node]).toArray(), flat.weights());
    }

    Links links(Links links) {
        return new Links(
                links.nodes().select(previous),
                mass(),
                links.lists().renumbered(previous, next),
                links.neighbors(),
                links.phi(),
                links.adaptive());
    }

    long[] bridges(long[] pairs) {
        return Arrays.stream(pairs)
                .map(pair -> Links.pair(next[Links.owner(pair)], next[Links.lower(pair)]))
                .sorted()
                .toArray();
    }

    private double[] mass() {
        return Arrays.stream(previous).mapToDouble(node -> live.mass()[node]).toArray();
    }
}
