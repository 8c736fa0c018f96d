package dev.sluice.neighbors.exact;

import java.util.OptionalDouble;

/**
 * How a graph follows from its points.
 *
 * @param phi the Gaussian weight's φ, or empty to take it from the data's scale; with adaptive weights it sets their unit
 * @param connect whether to join the components along a minimum spanning tree
 */
public record GraphRule(int neighbors, OptionalDouble phi, boolean connect, boolean adaptive) {
    /** Whether they differ in the kind of weights at most. */
    public boolean sameNeighbors(GraphRule other) {
        return neighbors == other.neighbors && phi.equals(other.phi) && connect == other.connect;
    }
}
