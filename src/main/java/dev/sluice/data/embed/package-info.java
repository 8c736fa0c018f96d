/** Turns texts into vectors, by the built-in model or by a service. {@link dev.sluice.data.embed.Embedder} is the way in. */
@NullMarked
package dev.sluice.data.embed;

import org.jspecify.annotations.NullMarked;
