package dev.sluice.kafka.pipe;

import dev.sluice.kafka.config.Settings;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** Of a pipe's copies, the one leads that the group gives the state topic's one partition. The transactional id fences any other. */
final class Election implements Background.Work {
    private final Plan plan;
    private final Settings settings;
    private final CountDownLatch won = new CountDownLatch(1);

    Election(Plan plan, Settings settings) {
        this.plan = plan;
        this.settings = settings;
    }

    boolean isWon(Duration wait) throws InterruptedException {
        return won.await(wait.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** Stays in the group, however long the leader's work takes. Throws {@link Restart} once the lead is lost. */
    @Override
    public void run() {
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
                "allow.auto.create.topics",
                false,
                "auto.offset.reset",
                "latest",
                "partition.assignment.strategy",
                CooperativeStickyAssignor.class.getName()));
        KafkaConsumer<byte[], byte[]> member =
                new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
        try {
            member.subscribe(List.of(plan.state(settings.topics())));
            while (true) {
                member.poll(Duration.ofMillis(won.getCount() == 0 ? 500 : 50));
                member.pause(member.assignment());
                if (member.assignment().stream().anyMatch(partition -> partition.partition() == 0)) {
                    won.countDown();
                } else if (won.getCount() == 0) {
                    throw new Restart("another copy has taken the lead");
                }
            }
        } finally {
            Thread.interrupted();
            member.close(CloseOptions.timeout(Duration.ofMillis(1500)));
        }
    }
}
