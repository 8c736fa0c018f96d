/** The exact neighbour graph with its bridges: built by tree or by tiles. Start with {@code NeighborGraph}, then {@code LiveGraph}. */
@NullMarked
package dev.sluice.neighbors;

import org.jspecify.annotations.NullMarked;
