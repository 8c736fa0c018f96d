package dev.sluice.kafka.worker.task;

import static java.nio.charset.StandardCharsets.UTF_8;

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

    /** The size of its record under this key. */
    public long bytes(String key) {
        return key.getBytes(UTF_8).length
                + (long) value.length
                + headers.entrySet().stream()
                        .mapToLong(header -> header.getKey().length() + header.getValue().length)
                        .sum();
    }
}
