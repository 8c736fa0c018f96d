package dev.sluice.worker;

import dev.sluice.wire.Findings;
import org.jspecify.annotations.Nullable;

/** Bytes on their way to a topic, and what goes into their header. */
@SuppressWarnings("ArrayRecordComponent")
record Outgoing(String topic, byte[] value, @Nullable Findings findings) {
    Outgoing(String topic, byte[] value) {
        this(topic, value, null);
    }
}
