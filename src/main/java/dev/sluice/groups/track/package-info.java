/** Groups that follow changing data, hold still, and cost what changed. */
@NullMarked
package dev.sluice.groups.track;

import org.jspecify.annotations.NullMarked;
