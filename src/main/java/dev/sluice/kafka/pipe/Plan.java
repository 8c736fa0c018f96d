package dev.sluice.kafka.pipe;

import dev.sluice.cluster.Options;
import dev.sluice.data.features.Prepared;
import dev.sluice.wire.Topics;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the user has asked of a pipe.
 *
 * @param into begins the names of the topics that it writes
 */
public record Plan(String topic, String stream, String into, Fields fields, Window window, Goal goal) {
    /**
     * What makes a record a point, and a point a row. It cannot change once the pipe has begun. Stored.
     *
     * @param embed null unless texts are named to be embedded
     * @param connect whether the tables are written as Connect's JSON with a schema
     */
    public record Fields(
            List<String> columns,
            @Nullable String idColumn,
            @Nullable String textColumn,
            Options.@Nullable Metric metric,
            Prepared.Care care,
            @Nullable List<String> embed,
            boolean connect) {}

    /**
     * Which points the stream keeps. A limit of 0 is none.
     *
     * @param timeColumn null for the records' own times
     * @param keepRows whether a point that leaves keeps its last row
     */
    public record Window(int points, long millis, @Nullable String timeColumn, boolean keepRows) {
        public static final Window NONE = new Window(0, 0, null, false);

        boolean isSet() {
            return points > 0 || millis > 0;
        }
    }

    /**
     * What the standing request asks for.
     *
     * @param lambda null to find the groups
     */
    public record Goal(@Nullable Integer clusters, @Nullable Double lambda, int minSize, boolean noise) {
        public static final Goal FIND = new Goal(null, null, 1, false);

        public Goal {
            if (lambda != null && (clusters != null || noise)) {
                throw new IllegalArgumentException("--lambda goes with neither --clusters nor --noise");
            }
        }

        /** Differs for each question. Stored. */
        String text() {
            return (lambda != null ? "lambda " + lambda : "find " + clusters)
                    + (minSize > 1 ? " of " + minSize : "")
                    + (noise ? " with noise" : "");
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
        if (List.of(into + ".members", into + ".clusters", into + ".events", into + ".spikes")
                .contains(topic)) {
            throw new IllegalArgumentException(
                    "the pipe would write to the topic that it reads; choose another --into");
        }
    }

    /** With no other flag. */
    public static Plan of(String topic, List<String> columns, @Nullable String textColumn) {
        Prepared.Care care = new Prepared.Care(Prepared.Scale.IF_UNITS_DIFFER, false, !columns.isEmpty());
        return new Plan(
                topic,
                topic,
                topic,
                new Fields(columns, null, textColumn, null, care, null, false),
                Window.NONE,
                Goal.FIND);
    }

    /** With {@code --embed} alone. */
    public static Plan embedding(String topic, String column) {
        Prepared.Care care = of(topic, List.of(), null).fields.care;
        return new Plan(
                topic,
                topic,
                topic,
                new Fields(List.of(), null, null, null, care, List.of(column), false),
                Window.NONE,
                Goal.FIND);
    }

    public Plan with(Window other) {
        return new Plan(topic, stream, into, fields, other, goal);
    }

    public Plan with(Goal other) {
        return new Plan(topic, stream, into, fields, window, other);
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

    public String spikes() {
        return into + ".spikes";
    }

    /** The fields that every record must have. */
    List<String> neededFields() {
        return Stream.of(
                        fields.columns,
                        Objects.requireNonNullElse(fields.embed, List.<String>of()),
                        Stream.ofNullable(window.timeColumn).toList())
                .flatMap(List::stream)
                .toList();
    }

    /** All that the flags name. */
    Set<String> namedFields() {
        return Stream.concat(
                        neededFields().stream(),
                        Stream.of(fields.idColumn, fields.textColumn).filter(Objects::nonNull))
                .collect(Collectors.toSet());
    }

    /** The consumer group of the pipe's copies, which is their transactional id too. */
    String group(Topics topics) {
        return topics.prefix() + "pipe." + stream;
    }

    String state(Topics topics) {
        return group(topics) + ".state";
    }

    /** For an error's advice. */
    String resetCommand() {
        return "'sluice pipe " + topic + (stream.equals(topic) ? "" : " --stream " + stream)
                + (into.equals(topic) ? "" : " --into " + into) + " --reset'";
    }
}
