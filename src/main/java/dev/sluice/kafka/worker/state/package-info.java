/** What is stored for each stream, in which formats, and what is cached. Start with {@code Key} and {@code StoredValues}. */
@NullMarked
package dev.sluice.kafka.worker.state;

import org.jspecify.annotations.NullMarked;
