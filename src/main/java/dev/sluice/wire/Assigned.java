package dev.sluice.wire;

import dev.sluice.kafka.protocol.HeadersJson;
import java.util.List;

/**
 * The answer to a request with {@code assign}, which its receipt carries as JSON in a record header.
 *
 * @param clusterIds for each point, the lasting id of the nearest clustered point's cluster, or −1 if that is noise
 * @param distances to that point, by the stream's metric and scaling: 1 − cos for cosine, and kilometres for places
 */
public record Assigned(List<Long> clusterIds, List<Double> distances) {
    public static final String HEADER = "sluice.assign";
    /** In one request. */
    public static final int MOST_POINTS = 10_000;

    public static Assigned fromHeader(byte[] value) {
        return HeadersJson.parse(value, Assigned.class).orElseThrow(() -> MalformedMessageException.ofHeader(HEADER));
    }

    public byte[] toHeader() {
        return HeadersJson.write(this);
    }
}
