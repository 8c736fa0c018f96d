package dev.sluice.kafka.pipe;

import dev.sluice.kafka.worker.health.Health;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.List;
import java.util.function.Supplier;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.LoggerFactory;

/** A pipe's {@code sluice_pipe_*} metrics, and what it last heard from the brokers. */
final class Gauges {
    final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    final Counter deadLetters;
    private final Health health;
    private volatile List<TopicPartition> inputs = List.of();
    private volatile boolean working;
    /** Sums of the source's offsets. */
    private volatile long end;

    private volatile long applied;
    private volatile int points;
    private volatile int clusters;

    Gauges(String stream, Health health) {
        this.health = health;
        registry.config().commonTags("stream", stream);
        deadLetters = Counter.builder("sluice.pipe.dead.letters")
                .description("Records that could not be used")
                .register(registry);
        gauge("sluice.pipe.active", "1 in the copy that works", () -> working ? 1 : 0);
        gauge(
                "sluice.pipe.lag",
                "Records of the source that the stream does not have yet",
                () -> working ? Math.max(0, end - applied) : 0);
        gauge("sluice.pipe.points", "Rows of the members", () -> working ? points : 0);
        gauge("sluice.pipe.clusters", "Rows of the clusters", () -> working ? clusters : 0);
        new JvmMemoryMetrics().bindTo(registry);
    }

    void working(long appliedOffsets, Ledger ledger) {
        applied = appliedOffsets;
        points = ledger.members.all().size();
        clusters = ledger.clusters.all().size();
        working = true;
    }

    void resting() {
        working = false;
    }

    /** False once a topic has gained partitions. */
    boolean hasInputs(List<TopicPartition> known) {
        return inputs.size() <= known.size();
    }

    /** Asks the brokers each second, until the thread is interrupted. */
    void watch(PipeTopics cluster) {
        try {
            for (; ; Thread.sleep(1000)) {
                try {
                    inputs = cluster.inputs();
                    end = cluster.ends(cluster.sources(inputs)).values().stream()
                            .mapToLong(offset -> offset)
                            .sum();
                    health.brokerAnswered();
                } catch (PipeTopics.Missing e) {
                    health.brokerAnswered();
                } catch (KafkaException e) {
                    LoggerFactory.getLogger(Gauges.class).info("No broker answers: {}", e.getMessage());
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void gauge(String name, String description, Supplier<Number> value) {
        Gauge.builder(name, value).description(description).register(registry);
    }
}
