package dev.sluice.neighbors.exact;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Edges;
import java.util.function.IntBinaryOperator;

/**
 * A graph after its data changed, and where its parts were before.
 *
 * @param previousNode each node's former number, or −1 if it is new
 * @param previousEdge each edge's former number, or −1 if it is new. Its direction has turned if the former numbers of
 *     its ends are in the opposite order.
 */
@SuppressWarnings("ArrayRecordComponent")
public record GraphChange(NeighborGraph graph, int[] previousNode, int[] previousEdge) {
    /** The former edges are found by their ends' former numbers. */
    public static GraphChange of(
            NeighborGraph graph, int[] previousNode, IntBinaryOperator formerEdge, Parallel parallel) {
        Edges edges = graph.graph().edges();
        int[] previousEdge = new int[edges.count()];
        parallel.ranges(edges.count(), Parallel.grain(1), (start, end) -> {
            for (int edge = start; edge < end; edge++) {
                int one = previousNode[edges.from()[edge]];
                int other = previousNode[edges.to()[edge]];
                previousEdge[edge] = one < 0 || other < 0 ? -1 : formerEdge.applyAsInt(one, other);
            }
        });
        return new GraphChange(graph, previousNode, previousEdge);
    }
}
