package dev.sluice.kafka.protocol;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * For each point of a message its name and its confidence, or null, which the message's record carries as JSON in a header. In an
 * update the name is null unless the point has one of its own, apart from its cluster's.
 */
public record Details(List<@Nullable String> names, List<@Nullable Double> confidence) {
    public static final String HEADER = "sluice.details";
    /** In one question, so that the answer fits a record whatever the names. */
    public static final int MOST_POINTS = 1000;

    public static Details empty() {
        return new Details(new ArrayList<>(), new ArrayList<>());
    }

    public void add(@Nullable String name, @Nullable Double sureness) {
        names.add(name);
        confidence.add(sureness);
    }

    public void addAll(Details more) {
        names.addAll(more.names);
        confidence.addAll(more.confidence);
    }
}
