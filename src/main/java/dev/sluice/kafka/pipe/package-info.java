/** From a user's topic to tables of its clusters. Start with {@code Pipe}, then {@code Leader}. */
@NullMarked
package dev.sluice.kafka.pipe;

import org.jspecify.annotations.NullMarked;
