/** What is stored for each stream, in which formats, and what is cached. Start with {@code Key} and {@code StoredValues}. */
@NullMarked
package dev.sluice.worker.state;

import org.jspecify.annotations.NullMarked;
