/** The settings of the worker and of the commands. Start with {@code Setting}. */
@NullMarked
package dev.sluice.config;

import org.jspecify.annotations.NullMarked;
