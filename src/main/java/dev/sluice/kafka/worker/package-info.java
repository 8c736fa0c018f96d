/** The worker: it starts Kafka Streams, watches the topics, and routes the input. Start with {@code Worker}, then {@code WorkerTopology}. */
@NullMarked
package dev.sluice.kafka.worker;

import org.jspecify.annotations.NullMarked;
