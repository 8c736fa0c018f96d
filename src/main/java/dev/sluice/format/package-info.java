/** Named columns of cells, and the text formats that give them. Start with {@code Sheet}. */
@NullMarked
package dev.sluice.format;

import org.jspecify.annotations.NullMarked;
