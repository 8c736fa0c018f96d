package dev.sluice.neighbors.exact;

import dev.sluice.core.graph.Points;
import java.util.Comparator;

/** A pair of nodes that may become a bridge. */
public record Link(double squaredLength, long pair) {
    static final Link NONE = new Link(Double.POSITIVE_INFINITY, -1);

    /** Shortest first, and among equals by their coordinates, which makes the spanning tree unique. */
    public static Comparator<Link> order(Points points) {
        return (one, other) -> one.squaredLength != other.squaredLength || one.pair == other.pair
                ? Double.compare(one.squaredLength, other.squaredLength)
                : Bridges.precedes(points, one.pair, other.pair) ? -1 : 1;
    }
}
