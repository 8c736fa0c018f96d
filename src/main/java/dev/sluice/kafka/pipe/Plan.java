package dev.sluice.kafka.pipe;

import dev.sluice.cluster.Options;
import dev.sluice.data.features.Prepared;
import dev.sluice.wire.Topics;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user has asked of a pipe.
 *
 * @param into begins the names of the topics that it writes
 * @param windowPoints 0 keeps all, and so does a {@code windowMs} of 0
 * @param lambda null to find the groups
 */
public record Plan(
        String topic,
        String stream,
        String into,
        Fields fields,
        int windowPoints,
        long windowMs,
        @Nullable Integer clusters,
        @Nullable Double lambda) {
    /** What makes a record a point. It cannot change once the pipe has begun. */
    public record Fields(
            List<String> columns,
            @Nullable String idColumn,
            @Nullable String textColumn,
            Options.@Nullable Metric metric,
            Prepared.Care care) {
        static Fields of(List<String> columns, @Nullable String textColumn) {
            return new Fields(
                    columns,
                    null,
                    textColumn,
                    null,
                    new Prepared.Care(Prepared.Scale.IF_UNITS_DIFFER, false, !columns.isEmpty()));
        }
    }

    public Plan {
        for (String name : List.of(topic, stream, into)) {
            if (!name.matches("[A-Za-z0-9._-]{1,200}")) {
                throw new IllegalArgumentException(
                        "the topic, --stream and --into must each be 1 to 200 letters, digits, '.', '_' or '-', but one is '"
                                + name + "'");
            }
        }
        if (clusters != null && lambda != null) {
            throw new IllegalArgumentException("give --clusters or --lambda, not both");
        }
        if (List.of(into + ".members", into + ".clusters", into + ".events").contains(topic)) {
            throw new IllegalArgumentException(
                    "the pipe would write to the topic that it reads; choose another --into");
        }
    }

    /** With no other flag. */
    public static Plan of(String topic, List<String> columns, @Nullable String textColumn) {
        return new Plan(topic, topic, topic, Fields.of(columns, textColumn), 0, 0, null, null);
    }

    public String members() {
        return into + ".members";
    }

    public String descriptions() {
        return into + ".clusters";
    }

    public String events() {
        return into + ".events";
    }

    /** The consumer group of the pipe's copies, which is their transactional id too. */
    String group(Topics topics) {
        return topics.prefix() + "pipe." + stream;
    }

    String state(Topics topics) {
        return group(topics) + ".state";
    }

    /** Differs for each question that a standing request may ask. */
    String goal() {
        return lambda != null ? "lambda " + lambda : "find " + clusters;
    }
}
