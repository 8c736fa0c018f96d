package dev.sluice.graph;

/**
 * A graph after its data changed, and where its parts were before.
 *
 * @param previousNode each node's former number, or −1 if it is new
 * @param previousEdge each edge's former number, or −1 if it is new. Its direction has turned if the former numbers of
 *     its ends are in the opposite order.
 */
@SuppressWarnings("ArrayRecordComponent")
public record GraphChange(NeighborGraph graph, int[] previousNode, int[] previousEdge) {}
