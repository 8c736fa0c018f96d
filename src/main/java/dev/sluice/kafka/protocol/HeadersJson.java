package dev.sluice.kafka.protocol;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Optional;

/** What record headers carry as JSON, so that the messages' schemas stay ones that every consumer knows. */
public final class HeadersJson {
    private static final ObjectMapper JSON =
            new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

    private HeadersJson() {}

    /** Nothing if the value is not of that type. */
    public static <T> Optional<T> parse(byte[] value, Class<T> type) {
        try {
            return Optional.ofNullable(JSON.readValue(value, type));
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    /** Of a worker's answer. */
    public static <T> T read(Map<String, byte[]> headers, String name, Class<T> type) {
        return Optional.ofNullable(headers.get(name))
                .flatMap(value -> parse(value, type))
                .orElseThrow(() ->
                        new IllegalStateException("the worker is of a release that cannot answer this: upgrade it"));
    }

    public static byte[] write(Object value) {
        try {
            return JSON.writeValueAsBytes(value);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
