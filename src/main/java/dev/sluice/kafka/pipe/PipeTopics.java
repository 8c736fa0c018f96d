package dev.sluice.kafka.pipe;

import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InvalidPartitionsException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** The topics that a pipe reads and writes. */
record PipeTopics(Plan plan, Settings settings, Admin admin) {
    /** What may yet come by waiting. */
    static final class Missing extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Missing(String what) {
            super(what);
        }
    }

    List<TopicPartition> inputs() throws InterruptedException {
        List<TopicPartition> all = new ArrayList<>();
        for (String topic : List.of(
                plan.topic(), settings.topics().updates(), settings.topics().receipts())) {
            int count = partitions(topic);
            if (count == 0) {
                throw new Missing(
                        "there is no topic " + topic + (topic.equals(plan.topic()) ? "" : "; a worker makes it"));
            }
            IntStream.range(0, count).forEach(partition -> all.add(new TopicPartition(topic, partition)));
        }
        return all;
    }

    /** Those of the source's topic. */
    List<TopicPartition> sources(List<TopicPartition> inputs) {
        return inputs.stream()
                .filter(input -> input.topic().equals(plan.topic()))
                .toList();
    }

    void createOutputs() throws InterruptedException {
        int sources = sources(inputs()).size();
        Map<String, String> compacted = Map.of("cleanup.policy", "compact");
        create(
                plan.state(settings.topics()),
                1,
                Map.of("cleanup.policy", "compact", "segment.bytes", String.valueOf(64 << 20)));
        create(plan.members(), sources, compacted);
        create(plan.descriptions(), 1, compacted);
        create(plan.events(), 1, Map.of());
    }

    /** It also adds partitions, as the source gains them. */
    private void create(String topic, int wanted, Map<String, String> config) throws InterruptedException {
        int count = partitions(topic);
        if (count >= wanted) {
            return;
        }
        if (!settings.flag(Setting.CREATE_TOPICS)) {
            throw new IllegalStateException("the topic " + topic + " needs " + wanted + " partitions and " + config
                    + ", and create.topics is false");
        }
        try {
            get(
                    count == 0
                            ? admin.createTopics(List.of(new NewTopic(
                                                    topic, wanted, (short) settings.number(Setting.REPLICATION_FACTOR))
                                            .configs(config)))
                                    .all()
                            : admin.createPartitions(Map.of(topic, NewPartitions.increaseTo(wanted)))
                                    .all());
        } catch (TopicExistsException | InvalidPartitionsException e) {
            throw new Missing("another copy is making the topic " + topic);
        }
    }

    private int partitions(String topic) throws InterruptedException {
        try {
            return get(admin.describeTopics(List.of(topic)).allTopicNames()).values().stream()
                    .mapToInt(found -> found.partitions().size())
                    .sum();
        } catch (UnknownTopicOrPartitionException e) {
            return 0;
        }
    }

    /** Where the partitions end, open transactions included. */
    Map<TopicPartition, Long> ends(List<TopicPartition> partitions) throws InterruptedException {
        return get(admin.listOffsets(partitions.stream()
                                .collect(Collectors.toMap(partition -> partition, unused -> OffsetSpec.latest())))
                        .all())
                .entrySet()
                .stream()
                .collect(Collectors.toMap(
                        Map.Entry::getKey, end -> end.getValue().offset()));
    }

    private static <T> T get(KafkaFuture<T> future) throws InterruptedException {
        try {
            return future.get();
        } catch (ExecutionException e) {
            throw e.getCause() instanceof KafkaException cause ? cause : new KafkaException(e);
        }
    }
}
