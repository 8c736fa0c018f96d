/** From cells to the points that are clustered, and from clusters back to CSV. Start with {@code TableReader}. */
@NullMarked
package dev.sluice.data.table;

import org.jspecify.annotations.NullMarked;
