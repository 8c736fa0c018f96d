package dev.sluice.wire;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.sluice.cluster.Clustering;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;

/**
 * What a request with {@code find} tells beyond its assignments. Each part of them carries it as JSON in a record header,
 * so that their schema stays one that every consumer knows.
 *
 * @param attached the indices in {@code pointIds} of the points that were given to the nearest cluster
 */
public record Findings(List<Integer> attached, List<Clustering.Alternative> alternatives) {
    public static final String HEADER = "sluice.find";

    private static final ObjectMapper JSON =
            new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

    public static Findings fromHeader(byte[] value) {
        try {
            return JSON.readValue(value, Findings.class);
        } catch (IOException e) {
            throw new MalformedMessageException("the header " + HEADER + " is not what a worker writes");
        }
    }

    public byte[] toHeader() {
        try {
            return JSON.writeValueAsBytes(this);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
