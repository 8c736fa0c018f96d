/** The Kafka Streams worker: topology, stores, solve scheduling, metrics and health. Internal. */
@NullMarked
package dev.sluice.worker;

import org.jspecify.annotations.NullMarked;
