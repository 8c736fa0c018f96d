/** The neighbour graph while points come and go. Start with {@code LiveGraph}. */
@NullMarked
package dev.sluice.living;

import org.jspecify.annotations.NullMarked;
