/** What all users of Kafka share: whether a broker listens, the names of headers, and cutting batches into messages. */
@NullMarked
package dev.sluice.kafka.protocol;

import org.jspecify.annotations.NullMarked;
