/** The worker: it starts Kafka Streams, watches the topics, and routes the input. Start with {@code Worker}, then {@code WorkerTopology}. */
@NullMarked
package dev.sluice.worker;

import org.jspecify.annotations.NullMarked;
