package dev.sluice.kafka.worker;

import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.worker.shared.Audit;
import dev.sluice.kafka.worker.shared.RecordLimits;
import dev.sluice.kafka.worker.task.Services;
import io.micrometer.core.instrument.binder.kafka.KafkaStreamsMetrics;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.Metric;
import org.apache.kafka.common.MetricName;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One run of Kafka Streams, on one {@link TopicLayout}. It ends when that changes, when a store must be rebuilt, or when a record
 * was refused for its size, and the worker then starts another.
 */
final class StreamsRun {
    private static final Logger LOG = LoggerFactory.getLogger(StreamsRun.class);
    private static final Duration SHUTDOWN = Duration.ofSeconds(20);
    private static final Duration FAILURE_WINDOW = Duration.ofMinutes(5);
    private static final int MOST_FAILURES = 5;
    private static final int FEW_RECORDS = 200;

    private final Prerequisites prerequisites;
    private final Services services;
    private final Runnable onRunning;
    private final StateFolder folder;
    private final Deque<Long> failures = new ArrayDeque<>();
    private final Semaphore firstRun = new Semaphore(0);
    private volatile boolean hasRun;
    private volatile @Nullable Throwable fatal;
    /** Why this run must give way to another. */
    private final AtomicReference<String> afresh = new AtomicReference<>("");

    private volatile boolean storeIsStale;
    private TopicLayout layout;

    StreamsRun(Prerequisites prerequisites, TopicLayout layout, Runnable onRunning) {
        this.prerequisites = prerequisites;
        this.layout = layout;
        this.onRunning = onRunning;
        services = prerequisites.services();
        folder = new StateFolder(services.settings());
    }

    /** Works until the layout changes or the thread is interrupted, or else returns the failure that ended it. */
    Optional<Throwable> run() throws InterruptedException {
        KafkaStreams streams = create();
        try (KafkaStreamsMetrics metrics = new KafkaStreamsMetrics(streams);
                BacklogProbe probe = new BacklogProbe(services, prerequisites.admin())) {
            boolean foreign = !folder.isCopyOf(layout);
            services.audit().began(foreign);
            if (foreign) {
                LOG.info("The local state is no copy of these changelogs, and is read from them anew");
                folder.forgetOrigin();
                streams.cleanUp();
                folder.recordOrigin(layout);
            }
            prerequisites.health().watch(streams);
            streams.start();
            Copying copying = null;
            while (true) {
                boolean began = firstRun.tryAcquire(1, TimeUnit.SECONDS);
                // Read first: a changed layout explains a failure.
                Throwable failure = fatal;
                if (!"".equals(afresh.get())) {
                    LOG.warn("Starting afresh: {}", afresh.get());
                    return Optional.empty();
                }
                if (layoutHasChanged(probe)) {
                    return Optional.empty();
                }
                if (failure != null) {
                    return Optional.of(failure);
                }
                // By now the changelogs exist, and the disk has their mark.
                if (began) {
                    metrics.bindTo(services.telemetry().registry);
                    copying = new Copying(streams);
                }
                if (copying != null && copying.isDone()) {
                    copying = null;
                    onRunning.run();
                }
            }
        } finally {
            prerequisites.health().pause("stopping");
            if (fatal == null) {
                services.roster().leave();
            }
            streams.close(CloseOptions.timeout(SHUTDOWN)
                    .withGroupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP));
            if (storeIsStale) {
                folder.forgetOrigin();
            }
        }
    }

    private KafkaStreams create() {
        Properties properties = WorkerTopology.properties(services.settings());
        String member = "group.instance.id";
        if (properties.keySet().stream().noneMatch(key -> key.toString().endsWith(member))) {
            properties.put(StreamsConfig.mainConsumerPrefix(member), folder.memberName());
        }
        properties.putIfAbsent(StreamsConfig.APPLICATION_SERVER_CONFIG, folder.memberName() + ":1");
        properties.put(SizeRefusals.LISTENER, (SizeRefusals.Listener) this::onRefusal);
        KafkaClientSupplier clients;
        if (properties.containsKey(StreamsConfig.DEFAULT_CLIENT_SUPPLIER_CONFIG)) {
            // The user's own clients cannot bound a poll by time.
            properties.computeIfPresent(
                    StreamsConfig.consumerPrefix("max.poll.records"),
                    (key, value) -> value instanceof String ? value : FEW_RECORDS);
            clients = new StreamsConfig(properties).getKafkaClientSupplier();
        } else {
            clients = WorkerClients.takeOver(properties, services.scheduler());
        }
        KafkaStreams streams = new KafkaStreams(WorkerTopology.build(services), properties, clients) {
            /** Without the stores' own: reading a transactional store's from another thread touches freed native memory. */
            @Override
            public Map<MetricName, ? extends Metric> metrics() {
                Map<MetricName, Metric> safe = new LinkedHashMap<>(super.metrics());
                safe.keySet().removeIf(name -> name.group().equals("stream-state-metrics"));
                return safe;
            }
        };
        services.roster().joined(streams, properties.getProperty(StreamsConfig.APPLICATION_SERVER_CONFIG));
        streams.setUncaughtExceptionHandler(this::onFailure);
        streams.setStateListener((now, before) -> {
            LOG.info("The worker is {}", now);
            if (now == KafkaStreams.State.RUNNING && !hasRun) {
                hasRun = true;
                firstRun.release();
            }
        });
        return streams;
    }

    private boolean layoutHasChanged(BacklogProbe probe) throws InterruptedException {
        try {
            TopicLayout now = prerequisites.layout();
            Optional<String> changed = now.changeSince(layout);
            if (changed.isPresent()) {
                LOG.warn("Starting afresh: {} has more partitions, or was deleted", changed.get());
                return true;
            }
            noteCopies(now);
            if (!now.equals(layout)) {
                layout = now;
                folder.recordOrigin(now);
            }
            probe.advance(now);
        } catch (InterruptException e) {
            Thread.interrupted();
            throw new InterruptedException();
        } catch (ExecutionException | KafkaException e) {
            LOG.info("No broker answers: {}", e.getMessage());
        }
        return false;
    }

    private void noteCopies(TopicLayout now) {
        boolean isNews = services.telemetry().stateReplicas.getAndSet(now.stateReplicas()) != 1;
        if (isNews && now.stateReplicas() == 1 && services.settings().number(Setting.REPLICATION_FACTOR) != 1) {
            LOG.warn(
                    "The state has one copy, and is lost with its broker: raise the replication factor of the topics {}-*. Set replication.factor for new deployments",
                    services.topics().workerGroup());
        }
    }

    /** Only the first counts: the rest of its transaction fails with the same exception, whatever its size. */
    private void onRefusal(String topic, long bytes) {
        if (afresh.compareAndSet("", RecordLimits.advice("a message", bytes, topic))) {
            services.limits().refused(topic, bytes);
        }
    }

    /** A new thread gets over a passing fault. One that keeps coming back ends the worker, for all to see. */
    private synchronized StreamThreadExceptionResponse onFailure(Throwable failure) {
        if (Audit.isDiscard(failure)) {
            storeIsStale = true;
            afresh.set("a store is out of step with its changelog");
        }
        if (!"".equals(afresh.get())) {
            prerequisites.health().pause("starting afresh");
            return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
        }
        long now = System.nanoTime();
        failures.removeIf(time -> now - time > FAILURE_WINDOW.toNanos());
        // A restart would not bring the brokers back.
        if (prerequisites.health().hearsBroker()) {
            failures.add(now);
        }
        if (failures.size() < MOST_FAILURES && hasRun) {
            LOG.warn("Replacing a failed stream thread", failure);
            return StreamThreadExceptionResponse.REPLACE_THREAD;
        }
        fatal = failure;
        return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
    }
}
