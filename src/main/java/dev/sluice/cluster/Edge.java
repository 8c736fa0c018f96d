package dev.sluice.cluster;

/** An edge of the user's own graph, between two rows counted from 0. */
public record Edge(int from, int to, double weight) {
    public Edge {
        Options.require(from != to, "an edge must join two different rows", from + "–" + to);
        Options.require(from >= 0 && to >= 0, "an edge must join rows counted from 0", from + "–" + to);
        Options.require(weight >= 0 && weight <= 1e50, "an edge's weight must be from 0 to 1e50", weight);
    }
}
