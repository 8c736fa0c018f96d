package dev.sluice.client;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.errors.GroupIdNotFoundException;

/** One look at the workers' group and the output topics, taken beside a wait so that a slow broker does not hold it up. */
final class Lookout {
    private final Future<Map<String, TopicDescription>> topics;
    private final CompletableFuture<Boolean> worker;

    Lookout(Admin admin, String group, Set<String> names) {
        topics = admin.describeTopics(names).allTopicNames();
        worker = admin.describeConsumerGroups(List.of(group))
                .all()
                .toCompletionStage()
                .toCompletableFuture()
                .handle((groups, failure) -> failure == null
                        ? groups.values().stream()
                                .anyMatch(found -> !found.members().isEmpty())
                        : !(failure instanceof GroupIdNotFoundException
                                || failure.getCause() instanceof GroupIdNotFoundException));
    }

    boolean hasAnswered() {
        return topics.isDone() && worker.isDone();
    }

    /** Fails if no broker answers. */
    Future<Map<String, TopicDescription>> topics() {
        return topics;
    }

    /** True unless the broker says otherwise: a client need not have the right to describe the group. */
    boolean workerMayBeThere() {
        return worker.join();
    }
}
