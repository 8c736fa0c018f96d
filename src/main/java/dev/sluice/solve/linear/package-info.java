/** Laplacian systems, exactly by a Cholesky factor or roughly by multigrid. Start with {@code LaplacianFactor} or {@code Multigrid}. */
@NullMarked
package dev.sluice.solve.linear;

import org.jspecify.annotations.NullMarked;
