/** One stream without Kafka: its points, batches, window and cluster identity. Internal. */
@NullMarked
package dev.sluice.stream;

import org.jspecify.annotations.NullMarked;
