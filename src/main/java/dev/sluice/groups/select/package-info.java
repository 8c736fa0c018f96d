/** Picks the groups on a path: {@code Scout} lists its levels, and a {@code Rule} ranks them. Start with {@code Rule}. */
@NullMarked
package dev.sluice.groups.select;

import org.jspecify.annotations.NullMarked;
