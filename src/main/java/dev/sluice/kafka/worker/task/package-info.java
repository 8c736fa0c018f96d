/** One partition's streams: their batches, requests and results. Start with {@code StreamProcessor}. */
@NullMarked
package dev.sluice.kafka.worker.task;

import org.jspecify.annotations.NullMarked;
