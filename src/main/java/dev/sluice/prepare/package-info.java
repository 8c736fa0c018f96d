/** From a table in its own units to the points that are clustered. */
@NullMarked
package dev.sluice.prepare;

import org.jspecify.annotations.NullMarked;
