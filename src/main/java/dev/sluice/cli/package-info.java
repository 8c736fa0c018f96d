/** The commands, and what they print. Start with {@code Main}, then {@code FindCommand}. */
@NullMarked
package dev.sluice.cli;

import org.jspecify.annotations.NullMarked;
