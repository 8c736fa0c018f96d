/** Points, nearest neighbours, weights and connected components. Internal. */
@NullMarked
package dev.sluice.graph;

import org.jspecify.annotations.NullMarked;
