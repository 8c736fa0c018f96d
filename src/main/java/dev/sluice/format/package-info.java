/** From a file of any supported format to named columns of cells. Start with {@code Formats}. */
@NullMarked
package dev.sluice.format;

import org.jspecify.annotations.NullMarked;
