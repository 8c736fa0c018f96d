/** SSNAL, ADMM and AMA. Start with {@code Ssnal}. */
@NullMarked
package dev.sluice.solve.solver;

import org.jspecify.annotations.NullMarked;
