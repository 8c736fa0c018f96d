/** What the commands print and write: a path, found groups, and JSON. */
@NullMarked
package dev.sluice.cli.output;

import org.jspecify.annotations.NullMarked;
