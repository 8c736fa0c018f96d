/** Adaptive sieving for any smooth loss and any linear map, as in section 2 of the paper. Start with {@link dev.sluice.general.Sieving}. */
@NullMarked
package dev.sluice.general;

import org.jspecify.annotations.NullMarked;
