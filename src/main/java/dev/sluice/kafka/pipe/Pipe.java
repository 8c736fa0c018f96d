package dev.sluice.kafka.pipe;

import dev.sluice.client.SluiceException;
import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.worker.health.Health;
import dev.sluice.kafka.worker.health.HttpEndpoints;
import dev.sluice.wire.RegistryUnavailableException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running pipe. It serves its probes at once, waits for all that it needs, and then works until it is closed or fails. */
public final class Pipe implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Pipe.class);

    private final Plan plan;
    private final Settings settings;
    private final Health health;
    private final Gauges gauges;
    private final HttpEndpoints http;
    private final Thread thread = new Thread(this::supervise, "sluice-pipe");
    private final CompletableFuture<Void> stopped = new CompletableFuture<>();
    private volatile boolean closing;

    private Pipe(Plan plan, Settings settings) {
        this.plan = plan;
        this.settings = settings;
        health = new Health(settings.number(Setting.HEALTH_TIMEOUT_SECONDS));
        gauges = new Gauges(plan.stream(), health);
        http = new HttpEndpoints(settings, health, gauges.registry);
    }

    public static Pipe start(Plan plan, Settings settings) {
        Pipe pipe = new Pipe(plan, settings);
        pipe.thread.start();
        return pipe;
    }

    public int httpPort() {
        return http.port();
    }

    /** Waits until the pipe is closed, or throws what it has failed with. */
    public void awaitStop() throws InterruptedException {
        try {
            stopped.get();
        } catch (ExecutionException e) {
            throw e.getCause() instanceof IllegalArgumentException misuse
                    ? misuse
                    : new IllegalStateException(
                            "the pipe failed: "
                                    + String.valueOf(
                                            e.getCause() == null
                                                    ? e
                                                    : e.getCause().getMessage()),
                            e);
        }
    }

    @Override
    public void close() {
        closing = true;
        thread.interrupt();
        try {
            thread.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        http.close();
        stopped.complete(null);
    }

    private void supervise() {
        try {
            for (String told = ""; !closing; Thread.sleep(1000)) {
                try {
                    serve();
                } catch (KafkaException | SluiceException | RegistryUnavailableException | PipeTopics.Missing e) {
                    String gap = passing(e);
                    if (!gap.equals(told) && !closing) {
                        LOG.warn("Waiting: {}", gap);
                    }
                    told = gap;
                    health.pause("waiting: " + gap);
                }
            }
        } catch (InterruptedException e) {
            LOG.info("Stopped");
        } catch (RuntimeException | Error e) {
            health.failed();
            stopped.completeExceptionally(e);
        }
    }

    private void serve() throws InterruptedException {
        Admin admin = Admin.create(settings.kafka());
        PipeTopics cluster = new PipeTopics(plan, settings, admin);
        Thread watcher = new Thread(() -> gauges.watch(cluster), "sluice-pipe-watcher");
        watcher.start();
        try {
            cluster.createOutputs();
            try (Election election = new Election(plan, settings)) {
                health.running();
                while (!election.isWon(Duration.ofMillis(50))) {
                    LOG.debug("Standing by");
                }
                try (Term term = new Term(plan, settings, election, gauges)) {
                    try {
                        term.run(cluster);
                    } finally {
                        // The clients say goodbye only on a thread that is not interrupted.
                        Thread.interrupted();
                    }
                }
            }
        } finally {
            gauges.resting();
            watcher.interrupt();
            admin.close(Duration.ZERO);
        }
    }

    /** The cause in words, if waiting may help. */
    private static String passing(RuntimeException failure) {
        Throwable root = failure;
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            root = cause;
            boolean lasting = cause instanceof AuthorizationException
                    || cause instanceof AuthenticationException
                    || cause instanceof RecordTooLargeException
                    || cause instanceof InvalidConfigurationException
                    || (cause instanceof ConfigException
                            && !String.valueOf(cause.getMessage()).contains("No resolvable bootstrap urls"));
            if (lasting) {
                throw new IllegalStateException(
                        "Kafka refused: " + cause.getMessage()
                                + (cause instanceof AuthorizationException
                                        ? "; docs/operations.md lists the ACLs"
                                        : ""),
                        failure);
            }
        }
        return String.valueOf((failure instanceof KafkaException ? root : failure).getMessage());
    }
}
