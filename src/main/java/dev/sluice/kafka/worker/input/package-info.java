/** What a batch or a request must be like, and how it is refused. Start with {@code Validation}. */
@NullMarked
package dev.sluice.kafka.worker.input;

import org.jspecify.annotations.NullMarked;
