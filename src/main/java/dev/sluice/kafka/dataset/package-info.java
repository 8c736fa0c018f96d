/** One stream without Kafka: its points, window, warm solver and cluster ids. Start with {@code Dataset}. */
@NullMarked
package dev.sluice.kafka.dataset;

import org.jspecify.annotations.NullMarked;
