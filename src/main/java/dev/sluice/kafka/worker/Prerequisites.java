package dev.sluice.kafka.worker;

import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.protocol.Reach;
import dev.sluice.kafka.worker.health.Health;
import dev.sluice.kafka.worker.state.InternalTopics;
import dev.sluice.kafka.worker.task.Services;
import dev.sluice.wire.ClusterAssignments;
import dev.sluice.wire.ClusterUpdate;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.RegistryUnavailableException;
import dev.sluice.wire.SievingMetrics;
import dev.sluice.wire.Topics;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidPartitionsException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What must be there before the worker starts: a broker, topics that fit together, and the output schemas' ids. */
record Prerequisites(Services services, Admin admin, Health health) {

    private static final Logger LOG = LoggerFactory.getLogger(Prerequisites.class);

    /** The worker may not change a topic, and waits for someone who may. */
    static final class Unmet extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Unmet(String advice) {
            super(advice);
        }
    }

    /**
     * Waits for all that may yet come, and says what that is.
     *
     * @throws IllegalStateException for what will not come by waiting
     */
    TopicLayout await(boolean first) throws InterruptedException {
        for (String told = ""; ; Thread.sleep(told.isEmpty() ? 50 : 1000)) {
            try {
                TopicLayout layout = layout();
                InternalTopicSettings internal = new InternalTopicSettings(services, admin);
                internal.checkShape(layout);
                if (prepare(layout)) {
                    internal.align(layout, first);
                    return layout;
                }
            } catch (RegistryUnavailableException | Unmet | ExecutionException e) {
                String gap = whatIsMissing(e);
                if (!gap.isEmpty() && !gap.equals(told)) {
                    LOG.warn("Waiting to start: {}", gap);
                    health.pause("starting: " + gap);
                }
                told = gap;
            }
        }
    }

    /** Returns whether the layout was complete already. */
    private boolean prepare(TopicLayout layout) throws ExecutionException, InterruptedException {
        Topics topics = services.topics();
        List<String> missing = topics.all().stream()
                .filter(topic -> layout.topic(topic).isEmpty())
                .toList();
        createTopics(missing);
        services.codec().register(topics.assignments(), ClusterAssignments.getClassSchema());
        services.codec().register(topics.metrics(), SievingMetrics.getClassSchema());
        services.codec().register(topics.updates(), ClusterUpdate.getClassSchema());
        services.codec().register(topics.receipts(), Receipt.getClassSchema());
        return missing.isEmpty() && !growRouterChangelog(layout);
    }

    /** Empty if another worker was merely first. */
    private String whatIsMissing(Exception failure) {
        Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
        String brokers = services.settings().text(Setting.BOOTSTRAP_SERVERS);
        if (cause instanceof RegistryUnavailableException || cause instanceof Unmet) {
            return String.valueOf(cause.getMessage());
        }
        if (cause instanceof TopicExistsException || cause instanceof InvalidPartitionsException) {
            return "";
        }
        if (cause instanceof RetriableException) {
            return Reach.isListening(brokers)
                    ? "the broker at " + brokers
                            + " accepts connections but is slow to answer; if that lasts, check the TLS settings"
                    : "no broker answers at " + brokers + "; check bootstrap.servers";
        }
        String reason = cause instanceof AuthorizationException
                ? "Authorization failed for the topics " + services.topics().prefix()
                        + "*; docs/operations.md lists the ACLs"
                : cause.getMessage();
        throw new IllegalStateException("the broker at " + brokers + " refused: " + reason, cause);
    }

    /** Also serves as the sign of life from the brokers. */
    TopicLayout layout() throws ExecutionException, InterruptedException {
        TopicLayout layout = TopicLayout.read(admin, services.topics());
        health.brokerAnswered();
        return layout;
    }

    /** There is a router for each input partition, and Kafka Streams refuses to run with a changelog that has fewer. */
    private boolean growRouterChangelog(TopicLayout layout) throws ExecutionException, InterruptedException {
        Topics topics = services.topics();
        String changelog = new InternalTopics(topics).waiting();
        int routers = Math.max(layout.partitions(topics.chunks()), layout.partitions(topics.requests()));
        if (layout.topic(changelog).isEmpty() || layout.partitions(changelog) >= routers) {
            return false;
        }
        try {
            admin.createPartitions(Map.of(changelog, NewPartitions.increaseTo(routers)))
                    .all()
                    .get();
            return true;
        } catch (ExecutionException e) {
            if (e.getCause() instanceof AuthorizationException) {
                throw new Unmet(
                        "%s needs %d partitions, as the input has: add them, or allow the worker to Alter that topic"
                                .formatted(changelog, routers));
            }
            throw e;
        }
    }

    private void createTopics(List<String> names) throws InterruptedException, ExecutionException {
        Settings settings = services.settings();
        if (names.isEmpty()) {
            return;
        }
        if (!settings.flag(Setting.CREATE_TOPICS)) {
            throw new IllegalStateException("the topics " + names + " are missing, and create.topics is false");
        }
        int partitions = settings.number(Setting.PARTITIONS);
        short replicas = (short) settings.number(Setting.REPLICATION_FACTOR);
        admin.createTopics(names.stream()
                        .map(name -> new NewTopic(name, partitions, replicas))
                        .toList())
                .all()
                .get();
    }
}
