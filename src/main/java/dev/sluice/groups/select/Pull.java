package dev.sluice.groups.select;

import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Partition;

/**
 * Gives some parts of a graph another λ than the rest, by a factor on their edges' weights. It is still one convex problem.
 *
 * @param expected the clusters that its optimum should be near to
 */
public record Pull(Edges.Factor factor, Partition expected) {}
