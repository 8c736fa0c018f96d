/** What stands behind the library: the warm state of a data set, and the search for each kind of goal. */
@NullMarked
package dev.sluice.search;

import org.jspecify.annotations.NullMarked;
