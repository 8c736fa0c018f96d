package dev.sluice.wire;

import dev.sluice.kafka.protocol.HeadersJson;
import java.util.List;
import java.util.Map;

/** By cluster id, the ids of its most typical points, best first. An update's last part carries it as JSON in a record header. */
public record Examples(Map<Long, List<String>> examples) {
    public static final String HEADER = "sluice.examples";

    public static Examples fromHeader(byte[] value) {
        return HeadersJson.parse(value, Examples.class).orElseThrow(() -> MalformedMessageException.ofHeader(HEADER));
    }

    public byte[] toHeader() {
        return HeadersJson.write(this);
    }
}
