/** The settings of the worker and of the commands. Start with {@code Setting}. */
@NullMarked
package dev.sluice.kafka.config;

import org.jspecify.annotations.NullMarked;
