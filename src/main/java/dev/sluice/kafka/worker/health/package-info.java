/** Probes and metrics. Start with {@code Health}. */
@NullMarked
package dev.sluice.kafka.worker.health;

import org.jspecify.annotations.NullMarked;
