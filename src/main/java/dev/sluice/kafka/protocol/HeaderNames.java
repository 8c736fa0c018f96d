package dev.sluice.kafka.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The record headers that name a value's schema, and those of a dead letter. */
public final class HeaderNames {
    public static final String CONFLUENT_ID = "__value_schema_id";
    /** Followed by one of {@link #APICURIO_KINDS}. */
    public static final String APICURIO = "apicurio.value.";

    public static final List<String> APICURIO_KINDS = List.of("globalId", "contentId");
    public static final String TRUNCATED = "sluice.truncated.from";
    private static final int LONGEST_SCHEMA_ID = 64;

    private HeaderNames() {}

    public static boolean namesSchema(String name, byte @Nullable [] value) {
        return value != null
                && value.length <= LONGEST_SCHEMA_ID
                && (name.equals(CONFLUENT_ID)
                        || APICURIO_KINDS.stream().anyMatch(kind -> name.equals(APICURIO + kind)));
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
