/** The neighbour graph while points come and go. Start with {@code LiveGraph}. */
@NullMarked
package dev.sluice.neighbors.incremental;

import org.jspecify.annotations.NullMarked;
