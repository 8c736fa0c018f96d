package dev.sluice.wire;

import dev.sluice.kafka.protocol.HeadersJson;
import java.util.List;

/**
 * The answer to a request with {@code listAfter}, which its receipt carries as JSON in a record header.
 *
 * @param partitions how many the workers have. A stream is on the one where Kafka's default partitioner puts its name
 * @param more whether this partition has further streams, after the last of these
 */
public record StreamList(int partitions, List<Entry> streams, boolean more) {
    public static final String HEADER = "sluice.streams";

    /** One stream, with the ids of its standing requests. */
    public record Entry(String stream, int points, int dimension, long version, List<String> standing) {}

    public static StreamList fromHeader(byte[] value) {
        return HeadersJson.parse(value, StreamList.class).orElseThrow(() -> MalformedMessageException.ofHeader(HEADER));
    }

    public byte[] toHeader() {
        return HeadersJson.write(this);
    }
}
