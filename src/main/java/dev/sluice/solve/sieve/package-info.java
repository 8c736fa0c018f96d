/** The paper's Algorithms 1 to 4, and the default recovery. Start with {@code AdaptiveSieve}. */
@NullMarked
package dev.sluice.solve.sieve;

import org.jspecify.annotations.NullMarked;
