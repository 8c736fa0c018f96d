/** Points, rows, weighted edges and partitions. Start with {@code Graph}. */
@NullMarked
package dev.sluice.core.graph;

import org.jspecify.annotations.NullMarked;
