/** The reduced problem, dual recovery, and the sieving loops. Internal. */
@NullMarked
package dev.sluice.sieve;

import org.jspecify.annotations.NullMarked;
