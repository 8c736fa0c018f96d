package dev.sluice.kafka.pipe;

import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidPartitionsException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** The topics that a pipe reads and writes, as the brokers describe them. */
record PipeTopics(Plan plan, Settings settings, Admin admin, Status status) {
    private static final String POLICY = "cleanup.policy";
    private static final String COMPACT = "compact";

    /** Throws {@link Restart} if the topic is not there. */
    List<TopicPartition> partitions(String topic) throws InterruptedException {
        return partitions(required(topic));
    }

    /** None if the topic is not there. */
    List<TopicPartition> partitionsIfThere(String topic) throws InterruptedException {
        return describe(topic).map(PipeTopics::partitions).orElse(List.of());
    }

    /**
     * By topic, what tells it from another of its name, and from itself with other partitions. That of a compacted topic also changes
     * when it loses its first records.
     */
    Map<String, String> identities(boolean withSpikes) throws InterruptedException {
        Map<String, String> identities = new HashMap<>();
        List<String> tables = List.of(plan.members(), plan.descriptions());
        List<String> topics = new ArrayList<>(List.of(
                plan.topic(),
                settings.topics().updates(),
                settings.topics().receipts(),
                settings.topics().chunks(),
                settings.topics().requests(),
                settings.topics().deadLetters(),
                state(),
                plan.members(),
                plan.descriptions(),
                plan.events()));
        if (withSpikes) {
            topics.add(plan.spikes());
        }
        for (String topic : topics) {
            TopicDescription found = required(topic);
            long start = tables.contains(topic) ? sum(offsets(partitions(found), OffsetSpec.earliest())) : 0;
            identities.put(
                    topic,
                    found.topicId() + "@" + start + "/" + found.partitions().size());
        }
        return identities;
    }

    /** Whether two identities are of one topic, with all the records that it must have. */
    static boolean isSame(String one, String other) {
        return one.substring(0, one.lastIndexOf('/')).equals(other.substring(0, other.lastIndexOf('/')));
    }

    String state() {
        return plan.state(settings.topics());
    }

    void prepareState() throws InterruptedException {
        required(plan.topic());
        required(settings.topics().updates());
        prepare(state(), 1, Map.of(POLICY, COMPACT, "segment.bytes", String.valueOf(64 << 20)));
    }

    void prepareTables(int sourcePartitions) throws InterruptedException {
        prepare(plan.members(), sourcePartitions, Map.of(POLICY, COMPACT));
        prepare(plan.descriptions(), 1, Map.of(POLICY, COMPACT));
        prepare(plan.events(), 1, Map.of());
    }

    /** Whether spikes can be written. An operator may not have provided for them. */
    boolean prepareSpikes() throws InterruptedException {
        try {
            if (settings.flag(Setting.CREATE_TOPICS)) {
                prepare(plan.spikes(), 1, Map.of());
            }
            if (may(AclOperation.WRITE, plan.spikes())) {
                return true;
            }
        } catch (AuthorizationException e) {
            status.sayOnce("Spikes are not written: that needs Create and Write on the topic " + plan.spikes());
            return false;
        }
        status.sayOnce("Spikes are not written: that needs the topic " + plan.spikes() + ", and Write on it");
        return false;
    }

    boolean may(AclOperation operation, String topic) throws InterruptedException {
        return describe(topic)
                .map(TopicDescription::authorizedOperations)
                .filter(allowed -> allowed.contains(operation))
                .isPresent();
    }

    /** Whether another pipe's state topic is there, or may be. */
    boolean mayExist(String topic) throws InterruptedException {
        try {
            return describe(topic).isPresent();
        } catch (AuthorizationException e) {
            return true;
        }
    }

    /** Whether compaction may have removed deletions that came to the source after this time. */
    boolean mayHaveDroppedDeletions(long since) throws InterruptedException {
        return config(plan.topic())
                .filter(config -> config.get(POLICY).value().contains(COMPACT))
                .filter(config -> System.currentTimeMillis() - since
                        > Long.parseLong(config.get("delete.retention.ms").value()))
                .isPresent();
    }

    /** Whether the source has the last record of each key for good. */
    boolean isSourceATable() throws InterruptedException {
        return config(plan.topic()).filter(PipeTopics::keepsAll).isPresent();
    }

    /** The latest ones count open transactions too. */
    Map<TopicPartition, Long> offsets(List<TopicPartition> partitions, OffsetSpec which) throws InterruptedException {
        return get(admin.listOffsets(
                                partitions.stream().collect(Collectors.toMap(partition -> partition, unused -> which)))
                        .all())
                .entrySet()
                .stream()
                .collect(Collectors.toMap(
                        Map.Entry::getKey, found -> found.getValue().offset()));
    }

    static long sum(Map<?, Long> offsets) {
        return offsets.values().stream().mapToLong(offset -> offset).sum();
    }

    static <T> T get(KafkaFuture<T> future) throws InterruptedException {
        try {
            return future.get();
        } catch (ExecutionException e) {
            throw e.getCause() instanceof KafkaException cause ? cause : new KafkaException(e);
        }
    }

    /** Makes the topic, or gives it the partitions and the compaction that it lacks. */
    private void prepare(String topic, int wanted, Map<String, String> config) throws InterruptedException {
        int count = partitionsIfThere(topic).size();
        if (count > 0 && config.containsKey(POLICY)) {
            compact(topic);
        }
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
            throw new Restart("someone else is making the topic " + topic);
        }
        // Until its leaders answer, a producer can lose its first batches (KAFKA-15591).
        for (int tries = 0; tries < 100 && partitionsIfThere(topic).size() < wanted; tries++) {
            Thread.sleep(20);
        }
        Map<TopicPartition, Long> unused = offsets(partitions(topic), OffsetSpec.latest());
    }

    private void compact(String topic) throws InterruptedException {
        Optional<Config> config = config(topic);
        if (config.isEmpty()) {
            status.sayOnce(
                    "Whether the pipe's topics are compacted is not checked: that needs DescribeConfigs on them");
        }
        if (config.map(PipeTopics::keepsAll).orElse(true)) {
            return;
        }
        String fault = "the topic " + topic + " is not compacted alone, so its rows would expire";
        IllegalStateException refusal = new IllegalStateException(fault + "; run 'kafka-configs.sh --alter --topic "
                + topic + " --add-config " + POLICY + "=" + COMPACT + "'");
        if (!settings.flag(Setting.CREATE_TOPICS)) {
            throw refusal;
        }
        try {
            AlterConfigOp change = new AlterConfigOp(new ConfigEntry(POLICY, COMPACT), AlterConfigOp.OpType.SET);
            get(admin.incrementalAlterConfigs(
                            Map.of(new ConfigResource(ConfigResource.Type.TOPIC, topic), List.of(change)))
                    .all());
        } catch (AuthorizationException e) {
            throw refusal;
        }
        status.mended(fault + ": it has " + POLICY + "=" + COMPACT + " now");
    }

    private static boolean keepsAll(Config config) {
        String policy = config.get(POLICY).value();
        return policy.equals(COMPACT)
                || (policy.contains(COMPACT)
                        && config.get("retention.ms").value().equals("-1")
                        && config.get("retention.bytes").value().equals("-1"));
    }

    /** Nothing without the right. */
    private Optional<Config> config(String topic) throws InterruptedException {
        ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
        try {
            return Optional.ofNullable(
                    get(admin.describeConfigs(List.of(resource)).all()).get(resource));
        } catch (AuthorizationException e) {
            return Optional.empty();
        }
    }

    private TopicDescription required(String topic) throws InterruptedException {
        boolean workers = settings.topics().all().contains(topic);
        return describe(topic)
                .orElseThrow(() -> new Restart("there is no topic " + topic
                        + (workers ? "; a worker makes it, so start one, or add --with-worker" : "")));
    }

    private Optional<TopicDescription> describe(String topic) throws InterruptedException {
        try {
            return Optional.ofNullable(get(admin.describeTopics(
                                    List.of(topic), new DescribeTopicsOptions().includeAuthorizedOperations(true))
                            .allTopicNames())
                    .get(topic));
        } catch (UnknownTopicOrPartitionException e) {
            return Optional.empty();
        }
    }

    private static List<TopicPartition> partitions(TopicDescription topic) {
        return IntStream.range(0, topic.partitions().size())
                .mapToObj(at -> new TopicPartition(topic.name(), at))
                .toList();
    }
}
