/** Threads, primitive lists, and the loops that are compiled once for each dimension. Start with {@code Parallel} and {@code FixedWidth}. */
@NullMarked
package dev.sluice.core.compute;

import org.jspecify.annotations.NullMarked;
