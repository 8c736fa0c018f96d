/** Balancing a feasible dual: by sweeps, by routing along a tree, and by electrical flows. Start with {@code Sweeps}. */
@NullMarked
package dev.sluice.solve.dual;

import org.jspecify.annotations.NullMarked;
