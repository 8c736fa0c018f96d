/** The flags that several commands share. Start with {@code TableFlags}. */
@NullMarked
package dev.sluice.cli.flags;

import org.jspecify.annotations.NullMarked;
