/** A solution that follows small changes of its graph, touching only what they touch. Start with {@code LiveSieve}. */
@NullMarked
package dev.sluice.solve.incremental;

import org.jspecify.annotations.NullMarked;
