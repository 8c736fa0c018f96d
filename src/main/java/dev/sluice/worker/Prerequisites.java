package dev.sluice.worker;

import dev.sluice.wire.ClusterAssignments;
import dev.sluice.wire.ClusterUpdate;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.RegistryUnavailableException;
import dev.sluice.wire.SievingMetrics;
import dev.sluice.wire.Topics;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TopicExistsException;

/** What must be there before the worker starts: a broker, the public topics, and the output schemas' ids. */
record Prerequisites(Services services, Admin admin, Health health) {
    private static final int TIMEOUT_MS = 4000;

    /**
     * Tries once.
     *
     * @return what is still missing and may yet come
     * @throws IllegalStateException for what will not come by waiting
     */
    Optional<String> missing() throws InterruptedException {
        Topics topics = services.topics();
        try {
            Set<String> existing = topicNames();
            createTopics(topics.all().stream()
                    .filter(topic -> !existing.contains(topic))
                    .toList());
            services.codec().register(topics.assignments(), ClusterAssignments.getClassSchema());
            services.codec().register(topics.metrics(), SievingMetrics.getClassSchema());
            services.codec().register(topics.updates(), ClusterUpdate.getClassSchema());
            services.codec().register(topics.receipts(), Receipt.getClassSchema());
            return Optional.empty();
        } catch (RegistryUnavailableException e) {
            return Optional.of(String.valueOf(e.getMessage()));
        } catch (ExecutionException e) {
            Throwable cause = e.getCause() == null ? e : e.getCause();
            String brokers = services.settings().text(Setting.BOOTSTRAP_SERVERS);
            if (cause instanceof TopicExistsException) {
                return missing();
            }
            if (cause instanceof RetriableException) {
                return Optional.of(
                        "no broker answers at " + brokers + "; check bootstrap.servers and the TLS settings");
            }
            throw new IllegalStateException("the broker at " + brokers + " refused: " + cause.getMessage(), cause);
        }
    }

    /** Also serves as the sign of life from the brokers. */
    Set<String> topicNames() throws ExecutionException, InterruptedException {
        Set<String> names = admin.listTopics(new ListTopicsOptions().timeoutMs(TIMEOUT_MS))
                .names()
                .get();
        health.brokerAnswered();
        return names;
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
