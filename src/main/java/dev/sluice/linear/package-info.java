/** Laplacian systems, solved roughly in time linear in their edges. Start with {@code Multigrid}. */
@NullMarked
package dev.sluice.linear;

import org.jspecify.annotations.NullMarked;
