package dev.sluice.kafka.pipe;

import dev.sluice.kafka.config.Settings;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** Of a pipe's copies, the one works that the group gives the state topic's one partition. The transactional id fences any other. */
final class Election implements AutoCloseable {
    private final KafkaConsumer<byte[], byte[]> member;

    Election(Plan plan, Settings settings) {
        Map<String, Object> properties =
                new HashMap<>(Map.of("session.timeout.ms", 10_000, "heartbeat.interval.ms", 1000));
        properties.putAll(settings.kafka());
        properties.putAll(Map.of(
                "group.id",
                plan.group(settings.topics()),
                "group.protocol",
                "classic",
                "enable.auto.commit",
                false,
                "auto.offset.reset",
                "latest",
                "partition.assignment.strategy",
                CooperativeStickyAssignor.class.getName()));
        member = new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
        member.subscribe(List.of(plan.state(settings.topics())));
    }

    /** It must be asked often, to stay in the group. */
    boolean isWon(Duration wait) {
        member.poll(wait);
        member.pause(member.assignment());
        return member.assignment().stream().anyMatch(partition -> partition.partition() == 0);
    }

    @Override
    public void close() {
        member.close();
    }
}
