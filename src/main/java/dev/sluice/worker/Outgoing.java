package dev.sluice.worker;

import java.util.Map;

/** Bytes on their way to a topic, with their record's headers. */
@SuppressWarnings("ArrayRecordComponent")
record Outgoing(String topic, byte[] value, Map<String, byte[]> headers) {
    Outgoing(String topic, byte[] value) {
        this(topic, value, Map.of());
    }

    Outgoing with(Map<String, byte[]> others) {
        return new Outgoing(topic, value, others);
    }
}
