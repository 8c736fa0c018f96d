/** The exact neighbour graph with its bridges, built by tree or by tiles. Start with {@code NeighborGraph}. */
@NullMarked
package dev.sluice.neighbors.exact;

import org.jspecify.annotations.NullMarked;
