/** The public library: start at {@link dev.sluice.cluster.Clusterer}. */
@NullMarked
package dev.sluice.cluster;

import org.jspecify.annotations.NullMarked;
