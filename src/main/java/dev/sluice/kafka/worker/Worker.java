package dev.sluice.kafka.worker;

import dev.sluice.core.compute.VectorApi;
import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.worker.health.Health;
import dev.sluice.kafka.worker.health.HttpEndpoints;
import dev.sluice.kafka.worker.task.Services;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.core.instrument.config.MeterFilter;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.Admin;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running worker. It serves its probes at once, waits for Kafka, and then works until it is closed or fails. */
public final class Worker implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Worker.class);

    private final Services services;
    private final Health health;
    private final HttpEndpoints http;
    private final Thread supervisor = new Thread(this::supervise, "sluice-supervisor");
    private final CompletableFuture<Void> ready = new CompletableFuture<>();
    private final CompletableFuture<Void> stopped = new CompletableFuture<>();

    private Worker(Settings settings) {
        services = Services.of(settings);
        health = new Health(settings.number(Setting.HEALTH_TIMEOUT_SECONDS));
        services.telemetry()
                .gauge(
                        "sluice.healthy",
                        "1 while /healthz passes",
                        () -> health.problem().isEmpty() ? 1 : 0);
        services.telemetry().gauge("sluice.consumer.lag", "Records not yet read", health::lag);
        http = new HttpEndpoints(settings, health, services.telemetry().registry);
    }

    public static Worker start(Settings settings) {
        PassedThrough.check(settings);
        if (!VectorApi.PRESENT) {
            LOG.warn(
                    "Solving on scalar code, which is several times slower: the module jdk.incubator.vector is not loaded. Start with the launcher, or add --add-modules jdk.incubator.vector");
        }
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

    /** As {@link #awaitReady()}, but returns after this long in any case. */
    public void awaitReady(Duration most) throws InterruptedException {
        await(CompletableFuture.anyOf(ready, stopped).completeOnTimeout(this, most.toMillis(), TimeUnit.MILLISECONDS));
    }

    /** Waits until the worker is closed; throws {@link IllegalStateException} if it fails instead. */
    public void awaitStop() throws InterruptedException {
        await(stopped);
    }

    public void onFailure(Consumer<Throwable> handler) {
        CompletableFuture<Void> unused = stopped.exceptionally(failure -> {
            handler.accept(failure);
            return null;
        });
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
        services.reviews().cancel();
        http.close();
        stopped.complete(null);
    }

    private void supervise() {
        try (JvmGcMetrics garbage = new JvmGcMetrics()) {
            bindJvmMetrics(garbage);
            for (boolean told = false; !stopped.isDone(); told = true) {
                try {
                    serve();
                } catch (RuntimeException e) {
                    if (!isUnresolvedName(e)) {
                        throw e;
                    }
                    String gap = "no name in bootstrap.servers resolves: "
                            + services.settings().text(Setting.BOOTSTRAP_SERVERS);
                    if (!told) {
                        LOG.warn("Waiting to start: {}", gap);
                    }
                    health.pause("starting: " + gap);
                    Thread.sleep(1000);
                }
            }
        } catch (InterruptedException e) {
            LOG.info("Stopped");
        } catch (RuntimeException | Error e) {
            fail(e);
        }
    }

    private void serve() throws InterruptedException {
        Admin admin = Admin.create(services.settings().kafka());
        try {
            Prerequisites prerequisites = new Prerequisites(services, admin, health);
            while (!stopped.isDone()) {
                new StreamsRun(prerequisites, prerequisites.await(!ready.isDone()), this::running)
                        .run()
                        .ifPresent(this::fail);
            }
        } finally {
            admin.close(Duration.ZERO);
        }
    }

    /** Kafka's clients report this as a fault of their configuration. */
    private static boolean isUnresolvedName(@Nullable Throwable failure) {
        return failure != null
                && (String.valueOf(failure.getMessage()).contains("No resolvable bootstrap urls")
                        || isUnresolvedName(failure.getCause()));
    }

    private void running() {
        health.running();
        ready.complete(null);
    }

    private void fail(Throwable failure) {
        health.failed();
        stopped.completeExceptionally(failure);
    }

    private void bindJvmMetrics(JvmGcMetrics garbage) {
        MeterRegistry registry = services.telemetry().registry;
        // Kafka's metrics for each broker connection and each processor are many, and say little.
        registry.config()
                .meterFilter(MeterFilter.deny(
                        id -> id.getName().matches("kafka\\.(admin|.*\\.node|stream\\.(processor|topic))\\..*")));
        garbage.bindTo(registry);
        new JvmMemoryMetrics().bindTo(registry);
        new JvmThreadMetrics().bindTo(registry);
        new ProcessorMetrics().bindTo(registry);
        new UptimeMetrics().bindTo(registry);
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
