/** Laplacian systems, exactly by a Cholesky factor or roughly by multigrid. Start with {@code LaplacianFactor} or {@code Multigrid}. */
@NullMarked
package dev.sluice.linear;

import org.jspecify.annotations.NullMarked;
