package dev.sluice.kafka.protocol;

import java.util.List;
import java.util.Map;

/** The clusters that have each name, and those of each theme. An update's last part carries it as JSON in a record header. */
public record Subjects(Map<String, List<Long>> names, Map<Long, List<Long>> themes) {
    public static final String HEADER = "sluice.subjects";
}
