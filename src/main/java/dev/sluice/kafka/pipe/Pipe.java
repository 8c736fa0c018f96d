package dev.sluice.kafka.pipe;

import dev.sluice.data.embed.Embedder;
import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.worker.health.Health;
import dev.sluice.kafka.worker.health.HttpEndpoints;
import dev.sluice.kafka.worker.shared.RecordLimits;
import dev.sluice.wire.RegistryUnavailableException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running pipe. It serves its probes at once, waits for all that it needs, and then works until it is closed or fails. */
public final class Pipe implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Pipe.class);

    private final Attempt.Context context;
    private final Health health;

    private final HttpEndpoints http;
    private final Thread thread = new Thread(this::supervise, "sluice-pipe");
    private final CompletableFuture<Void> stopped = new CompletableFuture<>();
    private volatile boolean closing;

    private Pipe(Plan plan, Settings settings, Embedder embedder) {
        context = new Attempt.Context(plan, settings, embedder, new Status(plan.stream()), new RecordLimits());
        health = new Health(settings.number(Setting.HEALTH_TIMEOUT_SECONDS));
        http = new HttpEndpoints(settings, health, context.status().registry);
    }

    /** Any texts are embedded with the built-in model. */
    public static Pipe start(Plan plan, Settings settings) {
        return start(plan, settings, Embedder.builtIn());
    }

    /** The pipe closes the embedder. */
    public static Pipe start(Plan plan, Settings settings, Embedder embedder) {
        Pipe pipe = new Pipe(plan, settings, embedder);
        pipe.thread.start();
        return pipe;
    }

    public int httpPort() {
        return http.port();
    }

    /** The caller closes it. */
    public PipeView view() {
        return new PipeView(context, health);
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

    /** Has {@link #awaitStop} throw, for something that the pipe cannot do without. */
    public void fail(Throwable cause) {
        stopped.completeExceptionally(cause);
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
        context.embedder().close();
        stopped.complete(null);
    }

    private void supervise() {
        try {
            while (!closing) {
                Throwable failure = attempt();
                if (!closing) {
                    String reason = passing(failure);
                    context.status().raise(Status.Concern.KAFKA, "Waiting: " + reason);
                    health.pause("waiting: " + reason);
                    Thread.sleep(500);
                }
            }
        } catch (InterruptedException e) {
            LOG.info("Stopped");
        } catch (RuntimeException | Error e) {
            health.failed();
            stopped.completeExceptionally(e);
        }
    }

    /** Gives what ended it. */
    private Throwable attempt() {
        AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
        Admin admin = null;
        try {
            admin = Admin.create(context.settings().kafka());
            new Attempt(
                            context,
                            health,
                            new PipeTopics(context.plan(), context.settings(), admin, context.status()),
                            failure)
                    .run();
        } catch (InterruptedException | RuntimeException e) {
            failure.compareAndSet(null, e);
        } finally {
            Thread.interrupted();
            if (admin != null) {
                admin.close(Duration.ZERO);
            }
        }
        return Objects.requireNonNull(failure.get());
    }

    /** The cause in words, if waiting may help. Any other failure is thrown. */
    private static String passing(Throwable failure) {
        if (failure instanceof Error error) {
            throw error;
        }
        if (!(failure instanceof KafkaException
                || failure instanceof RegistryUnavailableException
                || failure instanceof Restart)) {
            throw failure instanceof RuntimeException own ? own : new IllegalStateException(failure);
        }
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
