/** The graph and the few coordinates on which {@code find} solves wide data, such as embeddings. */
@NullMarked
package dev.sluice.neighbors.embedding;

import org.jspecify.annotations.NullMarked;
