package dev.sluice.worker;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.kafka.KafkaStreamsMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.core.instrument.config.MeterFilter;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running worker. It serves its probes at once, waits for Kafka, and then works until it is closed or fails. */
public final class Worker implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Worker.class);
    private static final Duration SHUTDOWN = Duration.ofSeconds(20);
    private static final Duration FAILURE_WINDOW = Duration.ofMinutes(5);
    private static final int MOST_FAILURES = 5;

    private final Services services;
    private final Health health;
    private final HttpEndpoints http;
    private final Thread supervisor = new Thread(this::supervise, "sluice-supervisor");
    private final CompletableFuture<Void> ready = new CompletableFuture<>();
    private final CompletableFuture<Void> stopped = new CompletableFuture<>();
    private final Deque<Long> failures = new ArrayDeque<>();

    private Worker(Settings settings) {
        services = Services.of(settings);
        health = new Health(settings.number(Setting.HEALTH_TIMEOUT_SECONDS));
        services.telemetry()
                .gauge(
                        "sluice.healthy",
                        "1 while /healthz passes",
                        () -> health.problem().isEmpty() ? 1 : 0);
        http = new HttpEndpoints(settings, health, services.telemetry());
    }

    public static Worker start(Settings settings) {
        Worker worker = new Worker(settings);
        worker.supervisor.start();
        return worker;
    }

    public int httpPort() {
        return http.port();
    }

    /** Waits until the worker first runs; throws {@link IllegalStateException} if it fails instead. */
    public void awaitReady() throws InterruptedException {
        await(CompletableFuture.anyOf(ready, stopped));
    }

    /** Waits until the worker is closed; throws {@link IllegalStateException} if it fails instead. */
    public void awaitStop() throws InterruptedException {
        await(stopped);
    }

    /** Commits, leaves the group so that others take over at once, and stops. */
    @Override
    public void close() {
        supervisor.interrupt();
        try {
            supervisor.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        services.scheduler().close();
        http.close();
        stopped.complete(null);
    }

    private void supervise() {
        Admin admin = null;
        try {
            admin = Admin.create(services.settings().kafka());
            Prerequisites prerequisites = new Prerequisites(services, admin, health);
            String told = "";
            for (Optional<String> gap = prerequisites.missing(); gap.isPresent(); gap = prerequisites.missing()) {
                if (!told.equals(gap.get())) {
                    told = gap.get();
                    LOG.warn("Waiting to start: {}", told);
                }
                Thread.sleep(1000);
            }
            run(prerequisites);
        } catch (InterruptedException e) {
            LOG.info("Stopped");
        } catch (RuntimeException | Error e) {
            stopped.completeExceptionally(e);
        } finally {
            if (admin != null) {
                admin.close(Duration.ZERO);
            }
        }
    }

    private void run(Prerequisites prerequisites) throws InterruptedException {
        KafkaStreams streams =
                new KafkaStreams(WorkerTopology.build(services), WorkerTopology.properties(services.settings()));
        streams.setUncaughtExceptionHandler(this::onFailure);
        streams.setStateListener((now, before) -> {
            LOG.info("The worker is {}", now);
            if (now == KafkaStreams.State.RUNNING) {
                health.running();
                ready.complete(null);
            }
        });
        health.watch(streams);
        services.telemetry()
                .gauge(
                        "sluice.consumer.lag",
                        "Records not yet read",
                        () -> Health.consumerMetric(streams, "records-lag").sum());
        MeterRegistry registry = services.telemetry().registry;
        // Kafka's metrics for each broker connection and each store are many, and say little.
        registry.config()
                .meterFilter(MeterFilter.deny(
                        id -> id.getName().matches("kafka\\.(admin|.*\\.node|stream\\.(state|processor|topic))\\..*")));
        try (JvmGcMetrics garbage = new JvmGcMetrics();
                KafkaStreamsMetrics kafka = new KafkaStreamsMetrics(streams)) {
            garbage.bindTo(registry);
            new JvmMemoryMetrics().bindTo(registry);
            new JvmThreadMetrics().bindTo(registry);
            new ProcessorMetrics().bindTo(registry);
            new UptimeMetrics().bindTo(registry);
            streams.start();
            for (boolean bound = false; !stopped.isDone(); Thread.sleep(1000)) {
                if (!bound && ready.isDone()) {
                    kafka.bindTo(registry);
                    bound = true;
                }
                try {
                    prerequisites.topicNames();
                } catch (ExecutionException e) {
                    LOG.info("No broker answers: {}", e.getMessage());
                }
            }
        } finally {
            streams.close(CloseOptions.timeout(SHUTDOWN)
                    .withGroupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP));
        }
    }

    /** A new thread gets over a passing fault. One that keeps coming back ends the worker, for all to see. */
    private synchronized StreamThreadExceptionResponse onFailure(Throwable failure) {
        long now = System.nanoTime();
        failures.removeIf(time -> now - time > FAILURE_WINDOW.toNanos());
        failures.add(now);
        if (failures.size() < MOST_FAILURES && ready.isDone()) {
            LOG.warn("Replacing a failed stream thread", failure);
            return StreamThreadExceptionResponse.REPLACE_THREAD;
        }
        stopped.completeExceptionally(failure);
        return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
    }

    private static void await(CompletableFuture<?> event) throws InterruptedException {
        try {
            event.get();
        } catch (ExecutionException e) {
            Throwable root = e;
            while (root.getCause() != null && !(root instanceof IllegalStateException)) {
                root = root.getCause();
            }
            throw new IllegalStateException("the worker failed: " + root.getMessage(), e);
        }
    }
}
