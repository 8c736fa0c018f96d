/** What a cluster is about: its typical points, and its telling words. */
@NullMarked
package dev.sluice.data.describe;

import org.jspecify.annotations.NullMarked;
