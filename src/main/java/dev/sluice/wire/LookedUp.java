package dev.sluice.wire;

import dev.sluice.kafka.protocol.HeadersJson;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a request with {@code lookup}, which its receipt carries as JSON in a record header.
 *
 * @param clusterIds for each id its lasting cluster id, −1 for noise, or null if the result has no such point
 */
public record LookedUp(List<@Nullable Long> clusterIds) {
    public static final String HEADER = "sluice.lookup";

    public static LookedUp fromHeader(byte[] value) {
        return HeadersJson.parse(value, LookedUp.class).orElseThrow(() -> MalformedMessageException.ofHeader(HEADER));
    }

    public byte[] toHeader() {
        return HeadersJson.write(this);
    }
}
