/** The public Avro messages, their topics and their framing. */
@NullMarked
package dev.sluice.wire;

import org.jspecify.annotations.NullMarked;
