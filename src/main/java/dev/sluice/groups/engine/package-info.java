/** What stands behind the library: the warm state of a data set, and the search for each kind of goal. */
@NullMarked
package dev.sluice.groups.engine;

import org.jspecify.annotations.NullMarked;
