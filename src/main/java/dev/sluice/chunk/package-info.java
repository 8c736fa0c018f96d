/** Cuts batches and questions into messages that fit a default broker. */
@NullMarked
package dev.sluice.chunk;

import org.jspecify.annotations.NullMarked;
