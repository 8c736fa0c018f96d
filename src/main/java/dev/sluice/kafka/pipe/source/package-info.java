/** What the bytes of a source record say: JSON, Avro, the schemas of Connect and the envelope of Debezium. Start with {@code Decoder}. */
@NullMarked
package dev.sluice.kafka.pipe.source;

import org.jspecify.annotations.NullMarked;
