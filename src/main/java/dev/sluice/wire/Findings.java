package dev.sluice.wire;

import dev.sluice.cluster.Clustering;
import dev.sluice.kafka.protocol.HeadersJson;
import java.util.List;

/**
 * What a request with {@code find} tells beyond its assignments. Each part of them carries it as JSON in a record header.
 *
 * @param attached the indices in {@code pointIds} of the points that were given to the nearest cluster
 * @param columns with {@code withPoints}, what the points' values stand for
 */
public record Findings(List<Integer> attached, List<Clustering.Alternative> alternatives, List<Column> columns) {
    public static final String HEADER = "sluice.find";

    /** A value v was sent as mean + v · deviation. The name is empty if the stream has none. */
    public record Column(String name, double mean, double deviation) {}

    public static Findings fromHeader(byte[] value) {
        return HeadersJson.parse(value, Findings.class).orElseThrow(() -> MalformedMessageException.ofHeader(HEADER));
    }

    public byte[] toHeader() {
        return HeadersJson.write(this);
    }
}
