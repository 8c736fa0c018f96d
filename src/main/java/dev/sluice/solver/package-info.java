/** One weighted problem: norms, SSNAL, ADMM, AMA and the duality gap. Internal. */
@NullMarked
package dev.sluice.solver;

import org.jspecify.annotations.NullMarked;
