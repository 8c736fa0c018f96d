package dev.sluice.kafka.worker;

import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.worker.state.InternalTopics;
import dev.sluice.kafka.worker.state.Store;
import dev.sluice.kafka.worker.task.Services;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.streams.StreamsConfig;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Kafka Streams configures an internal topic only when it creates it. This brings existing ones in line with today's settings,
 * or says what the operator must do.
 */
record InternalTopicSettings(Services services, Admin admin) {
    private static final Logger LOG = LoggerFactory.getLogger(InternalTopicSettings.class);
    private static final String LARGEST = "max.message.bytes";
    /** Limits that are only ever raised, since records of the old size may still have to be written again. */
    private static final Set<String> CEILINGS = Set.of(LARGEST, "segment.bytes");

    /** Throws {@link IllegalStateException} for a setting that the topics cannot follow. */
    void checkShape(TopicLayout layout) {
        Settings settings = services.settings();
        InternalTopics internal = new InternalTopics(services.topics());
        int partitions = settings.number(Setting.PARTITIONS);
        for (String topic : List.of(internal.state(), internal.routed())) {
            int has = layout.partitions(topic);
            if (has != 0 && has != partitions) {
                throw new IllegalStateException(
                        ("partitions is %d, but %s has %d, and a stream cannot move to another partition: set"
                                        + " partitions=%3$d again, or start a deployment under another topic.prefix and send the data to it."
                                        + " Do not reset or delete the topics, which hold the state")
                                .formatted(partitions, topic, has));
            }
        }
        int wanted = settings.number(Setting.REPLICATION_FACTOR);
        int copies = layout.stateReplicas();
        if (copies > 0 && wanted > copies) {
            throw new IllegalStateException(
                    ("replication.factor is %d, but the topics %s-* have as few as %d copies: add replicas"
                                    + " with kafka-reassign-partitions.sh first, or set replication.factor=%3$d again")
                            .formatted(wanted, services.topics().workerGroup(), copies));
        }
        if (wanted > 0 && wanted < copies) {
            LOG.warn(
                    "replication.factor is {}, and the topics {}-* keep their {} copies until they are reassigned",
                    wanted,
                    services.topics().workerGroup(),
                    copies);
        }
    }

    /**
     * At the first start the settings win. Later, an operator's change to a topic stands unless the state no longer fits.
     *
     * @throws Prerequisites.Unmet while a changelog is too tight to work with
     */
    void align(TopicLayout layout, boolean first) throws ExecutionException, InterruptedException {
        InternalTopics internal = new InternalTopics(services.topics());
        Map<String, String> wanted = WorkerTopology.topicConfig(services.settings());
        int largest = Integer.parseInt(Objects.requireNonNull(wanted.get(LARGEST)));
        for (String topic : internal.all()) {
            Map<String, String> has =
                    layout.topic(topic).isEmpty() ? wanted : describe(topic).orElse(wanted);
            int limit = Integer.parseInt(has.getOrDefault(LARGEST, String.valueOf(largest)));
            boolean tight = !topic.equals(internal.routed()) && limit < Store.LARGEST_RECORD;
            Map<String, String> changes = new TreeMap<>(wanted);
            changes.entrySet()
                    .removeIf(entry -> !(first || (tight && entry.getKey().equals(LARGEST)))
                            || isMet(entry, has.get(entry.getKey()), !topic.equals(internal.routed()) && !tight));
            Optional<String> refusal = changes.isEmpty() ? Optional.empty() : alter(topic, changes);
            if (refusal.isPresent()) {
                String advice =
                        "the settings need %s on the topic %s, which the worker cannot set (%s): set that with kafka-configs.sh --alter --entity-type topics, allow the worker AlterConfigs on %s-*, or undo the setting"
                                .formatted(
                                        changes,
                                        topic,
                                        refusal.get(),
                                        services.topics().workerGroup());
                if (tight) {
                    throw new Prerequisites.Unmet(advice);
                }
                if (changes.keySet().stream().anyMatch(this::isAskedFor)) {
                    throw new IllegalStateException(advice);
                }
                LOG.warn("Messages over {} bytes are dead letters: {}", limit, advice);
            }
            services.limits().configured(topic, refusal.isEmpty() && changes.containsKey(LARGEST) ? largest : limit);
        }
    }

    /** A changelog's records are cut into pieces, so it needs no higher ceilings when messages grow. */
    private boolean isMet(Map.Entry<String, String> wanted, @Nullable String has, boolean roomyChangelog) {
        if (has == null || isSame(has, wanted.getValue())) {
            return true;
        }
        return CEILINGS.contains(wanted.getKey())
                && !isPassedThrough(wanted.getKey())
                && (roomyChangelog || Long.parseLong(has) >= Long.parseLong(wanted.getValue()));
    }

    /** A broker gives the ratio 0 back as 0.0. */
    private static boolean isSame(String one, String other) {
        try {
            return new BigDecimal(one).compareTo(new BigDecimal(other)) == 0;
        } catch (NumberFormatException e) {
            return one.equalsIgnoreCase(other);
        }
    }

    private boolean isAskedFor(String key) {
        Setting largest = Setting.MAX_MESSAGE_BYTES;
        return isPassedThrough(key) || !services.settings().text(largest).equals(largest.defaultValue);
    }

    private boolean isPassedThrough(String key) {
        return services.settings().kafka().containsKey(StreamsConfig.topicPrefix(key));
    }

    /** Empty without the right to see it. */
    private Optional<Map<String, String>> describe(String topic) throws ExecutionException, InterruptedException {
        ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
        Map<String, String> values = new HashMap<>();
        try {
            admin.describeConfigs(List.of(resource))
                    .all()
                    .get()
                    .values()
                    .forEach(config -> config.entries()
                            .forEach(entry -> values.put(entry.name(), Objects.requireNonNullElse(entry.value(), ""))));
        } catch (ExecutionException e) {
            if (e.getCause() instanceof AuthorizationException) {
                return Optional.empty();
            }
            throw e;
        }
        return Optional.of(values);
    }

    /** Returns the broker's reason if it refuses. */
    private Optional<String> alter(String topic, Map<String, String> changes)
            throws ExecutionException, InterruptedException {
        List<AlterConfigOp> operations = changes.entrySet().stream()
                .map(entry ->
                        new AlterConfigOp(new ConfigEntry(entry.getKey(), entry.getValue()), AlterConfigOp.OpType.SET))
                .toList();
        try {
            admin.incrementalAlterConfigs(Map.of(new ConfigResource(ConfigResource.Type.TOPIC, topic), operations))
                    .all()
                    .get();
        } catch (ExecutionException e) {
            if (e.getCause() == null || e.getCause() instanceof RetriableException) {
                throw e;
            }
            return Optional.of(String.valueOf(e.getCause().getMessage()));
        }
        LOG.info("Set {} on {}", changes, topic);
        return Optional.empty();
    }
}
