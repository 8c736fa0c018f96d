package dev.sluice.kafka.worker;

import dev.sluice.kafka.worker.state.InternalTopics;
import dev.sluice.wire.Topics;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** The deployment's topics as the brokers have them now. Those that do not exist are absent.
 *
 * @param stateReplicas the fewest copies of any changelog partition, or 0 if there is none
 */
record TopicLayout(Map<String, Topic> topics, int stateReplicas) {
    private static final int TIMEOUT_MS = 4000;

    /** A topic that is made again under its name has another id. */
    record Topic(String id, int partitions) {}

    static TopicLayout read(Admin admin, Topics names) throws ExecutionException, InterruptedException {
        List<String> wanted = new ArrayList<>(names.all());
        InternalTopics internal = new InternalTopics(names);
        wanted.addAll(internal.all());
        Map<String, Topic> found = new HashMap<>();
        IntSummaryStatistics copies = new IntSummaryStatistics();
        for (KafkaFuture<TopicDescription> answer : admin.describeTopics(
                        wanted, new DescribeTopicsOptions().timeoutMs(TIMEOUT_MS))
                .topicNameValues()
                .values()) {
            try {
                TopicDescription topic = answer.get();
                if (internal.changelogs().contains(topic.name())) {
                    topic.partitions()
                            .forEach(partition ->
                                    copies.accept(partition.replicas().size()));
                }
                found.put(
                        topic.name(),
                        new Topic(topic.topicId().toString(), topic.partitions().size()));
            } catch (ExecutionException e) {
                if (!(e.getCause() instanceof UnknownTopicOrPartitionException)) {
                    throw e;
                }
            }
        }
        return new TopicLayout(found, copies.getCount() == 0 ? 0 : copies.getMin());
    }

    int partitions(String topic) {
        return topic(topic).map(Topic::partitions).orElse(0);
    }

    Optional<Topic> topic(String name) {
        return Optional.ofNullable(topics.get(name));
    }

    /** A topic of an earlier layout that has since been deleted, made again or given more partitions. */
    Optional<String> changeSince(TopicLayout earlier) {
        return earlier.topics.keySet().stream()
                .filter(name -> !earlier.topic(name).equals(topic(name)))
                .findFirst();
    }
}
