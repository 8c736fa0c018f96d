/** The commands and the embedded broker. Internal. */
@NullMarked
package dev.sluice.cli;

import org.jspecify.annotations.NullMarked;
