/** What all of a worker's tasks share: threads, memory, commits, and what they know of the others. Start with {@code Scheduler}. */
@NullMarked
package dev.sluice.kafka.worker.shared;

import org.jspecify.annotations.NullMarked;
