package dev.sluice.worker.task;

import java.util.Map;

/** Bytes on their way to a topic, with their record's headers. */
@SuppressWarnings("ArrayRecordComponent")
public record Outgoing(String topic, byte[] value, Map<String, byte[]> headers) {
    public Outgoing(String topic, byte[] value) {
        this(topic, value, Map.of());
    }

    Outgoing with(Map<String, byte[]> others) {
        return new Outgoing(topic, value, others);
    }
}
