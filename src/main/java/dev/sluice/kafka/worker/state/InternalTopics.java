package dev.sluice.kafka.worker.state;

import dev.sluice.wire.Topics;
import java.util.List;

/** The names that Kafka Streams gives to a deployment's own topics. */
public record InternalTopics(Topics topics) {
    /** The store of the messages that wait for the schema registry. */
    public static final String WAITING_STORE = "waiting";

    public String routed() {
        return topics.workerGroup() + "-routed-repartition";
    }

    public String state() {
        return changelog(Store.NAME);
    }

    public String waiting() {
        return changelog(WAITING_STORE);
    }

    public List<String> changelogs() {
        return List.of(waiting(), state());
    }

    public List<String> all() {
        return List.of(routed(), waiting(), state());
    }

    private String changelog(String store) {
        return topics.workerGroup() + "-" + store + "-changelog";
    }
}
