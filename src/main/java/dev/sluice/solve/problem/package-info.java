/** One weighted problem: its norms, its duals, and the duality gap that certifies a solution. Start with {@code Problem} and {@code DualityGap}. */
@NullMarked
package dev.sluice.solve.problem;

import org.jspecify.annotations.NullMarked;
