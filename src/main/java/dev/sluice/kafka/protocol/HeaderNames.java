package dev.sluice.kafka.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Base64;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** The record headers that name a value's schema, and those of a dead letter. */
public final class HeaderNames {
    public static final String CONFLUENT_ID = "__value_schema_id";
    /** Followed by one of {@link #APICURIO_KINDS}. */
    public static final String APICURIO = "apicurio.value.";

    public static final List<String> APICURIO_KINDS = List.of("globalId", "contentId");
    public static final String TRUNCATED = "sluice.truncated.from";
    /** On the receipt of an owner's batch: the largest share of any limit that the stream takes. */
    public static final String FILL = "sluice.fill";

    private static final int LONGEST_SCHEMA_ID = 64;

    private HeaderNames() {}

    private static boolean namesSchema(String name, byte @Nullable [] value) {
        return value != null
                && value.length <= LONGEST_SCHEMA_ID
                && (name.equals(CONFLUENT_ID)
                        || APICURIO_KINDS.stream().anyMatch(kind -> name.equals(APICURIO + kind)));
    }

    /** Those of a record's headers that name the schema of its value, or of its key, in either case under a value's names. */
    public static Map<String, byte[]> schemaOf(Iterable<Header> headers, boolean key) {
        Map<String, byte[]> found = new HashMap<>();
        for (Header header : headers) {
            String name = key ? header.key().replace("value", "").replace("key", "value") : header.key();
            if (namesSchema(name, header.value())) {
                found.put(name, header.value());
            }
        }
        return found;
    }

    /** The header that names a key's schema as one text, or null. */
    public static @Nullable String keySchemaText(Iterable<Header> headers) {
        return schemaOf(headers, true).entrySet().stream()
                .findAny()
                .map(header -> header.getKey().replace("value", "key") + "="
                        + Base64.getEncoder().encodeToString(header.getValue()))
                .orElse(null);
    }

    /** The header that {@link #keySchemaText} stands for. */
    public static Optional<Map.Entry<String, byte[]>> keySchemaHeader(@Nullable String text) {
        return Optional.ofNullable(text)
                .map(both -> both.split("=", 2))
                .map(parts -> Map.entry(parts[0], Base64.getDecoder().decode(parts[1])));
    }

    public static Map<String, byte[]> ofDeadLetter(String cause, String topic, int partition, long offset) {
        Map<String, byte[]> headers = new LinkedHashMap<>();
        headers.put("sluice.cause", cause.getBytes(UTF_8));
        headers.put("sluice.topic", topic.getBytes(UTF_8));
        headers.put("sluice.partition", String.valueOf(partition).getBytes(UTF_8));
        headers.put("sluice.offset", String.valueOf(offset).getBytes(UTF_8));
        return headers;
    }
}
