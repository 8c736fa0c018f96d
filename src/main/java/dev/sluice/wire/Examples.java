package dev.sluice.wire;

import java.util.List;
import java.util.Map;

/** By cluster id, the ids of its most typical points, best first. An update's last part carries it as JSON in a record header. */
public record Examples(Map<Long, List<String>> examples) {
    public static final String HEADER = "sluice.examples";

    public static Examples fromHeader(byte[] value) {
        return HeadersJson.read(HEADER, value, Examples.class);
    }

    public byte[] toHeader() {
        return HeadersJson.write(this);
    }
}
