package dev.sluice.kafka.worker.health;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.DoubleStream;
import org.apache.kafka.streams.KafkaStreams;
import org.jspecify.annotations.Nullable;

/**
 * Whether the worker can work. It is ready from the time it first runs, through later rebalances and with or without
 * tasks, so that neither a rolling update nor an idle standby waits on another pod.
 */
public final class Health {
    /** The brokers are asked every second, and have four to answer. */
    private static final long SILENCE_SECONDS = 6;

    private final long timeoutSeconds;
    private volatile @Nullable KafkaStreams streams;
    private volatile @Nullable String notReady = "starting";
    private volatile boolean failed;
    private volatile boolean brokerSeen;
    private volatile long brokerSeenAt;
    /** Since when the brokers have answered without a break. */
    private volatile long brokerBackAt;

    public Health(long timeoutSeconds) {
        this.timeoutSeconds = timeoutSeconds;
    }

    public void watch(KafkaStreams started) {
        streams = started;
    }

    public void running() {
        notReady = null;
    }

    /** Kafka Streams does not run just now, and a restart would not help. */
    public void pause(String reason) {
        streams = null;
        notReady = reason;
    }

    public void failed() {
        failed = true;
    }

    public double lag() {
        KafkaStreams current = streams;
        return current == null ? 0 : consumerMetric(current, "records-lag").sum();
    }

    public void brokerAnswered() {
        brokerBackAt = hearsBroker() ? brokerBackAt : System.nanoTime();
        brokerSeenAt = System.nanoTime();
        brokerSeen = true;
    }

    public boolean hearsBroker() {
        return brokerSeen && secondsSince(brokerSeenAt) < SILENCE_SECONDS;
    }

    /** Why the worker cannot work, if it cannot. */
    public Optional<String> problem() {
        if (!brokerSeen || secondsSince(brokerSeenAt) >= timeoutSeconds) {
            return Optional.of(
                    brokerSeen ? "no broker has answered within health.timeout.seconds" : "no broker has answered yet");
        }
        return fault(true);
    }

    /** Why a restart would help, if it would. A thread that waits for the brokers is not stuck. */
    Optional<String> reasonToRestart() {
        return fault(hearsBroker() && secondsSince(brokerBackAt) >= timeoutSeconds);
    }

    private static long secondsSince(long nanos) {
        return TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - nanos);
    }

    private Optional<String> fault(boolean mustPoll) {
        KafkaStreams current = streams;
        if (current == null) {
            return failed ? Optional.of("the worker has failed") : Optional.empty();
        }
        if (current.state().hasStartedOrFinishedShuttingDown()) {
            return Optional.of("Kafka Streams is " + current.state());
        }
        boolean stuck = mustPoll
                && consumerMetric(current, "last-poll-seconds-ago").anyMatch(seconds -> seconds >= timeoutSeconds);
        return stuck ? Optional.of("a stream thread has not polled within health.timeout.seconds") : Optional.empty();
    }

    /**
     * The known values of a metric of the consumers that read the input. For a topic with a dot in its name, Kafka reports each
     * a second time, with underscores.
     */
    private static DoubleStream consumerMetric(KafkaStreams streams, String name) {
        Map<List<String>, Double> values = new HashMap<>();
        streams.metrics().forEach((metric, value) -> {
            Map<String, String> tags = metric.tags();
            String client = tags.getOrDefault("client-id", "");
            if (metric.name().equals(name) && !client.endsWith("restore-consumer")) {
                values.put(
                        List.of(
                                client,
                                tags.getOrDefault("topic", "").replace('.', '_'),
                                tags.getOrDefault("partition", "")),
                        ((Number) value.metricValue()).doubleValue());
            }
        });
        return values.values().stream().mapToDouble(value -> value).filter(Double::isFinite);
    }

    Optional<String> whyNotReady() {
        return Optional.ofNullable(notReady)
                .filter(reason -> !brokerSeen)
                .or(this::problem)
                .or(() -> Optional.ofNullable(notReady));
    }
}
