/** From a table in its own units to the points that are clustered. */
@NullMarked
package dev.sluice.data.features;

import org.jspecify.annotations.NullMarked;
