package dev.sluice.kafka.pipe;

import dev.sluice.core.compute.Vectors;
import dev.sluice.data.embed.Embedding;
import dev.sluice.data.embed.ServiceDownException;
import dev.sluice.wire.RegistryUnavailableException;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Calls the schema registry and the embedding model, and waits for as long as either is down. */
final class Patience {
    /** A model gives a text nearly the same vector on any machine. */
    private static final double SAME_MODEL = 0.95;

    private static final long RECHECK_NANOS = TimeUnit.MINUTES.toNanos(1);

    private final Attempt.Context context;
    private final Status status;
    private long checkedAt = System.nanoTime() - RECHECK_NANOS;
    private long cut;

    /** A call that may fail for a while. */
    interface Call<T> {
        T make() throws InterruptedException;
    }

    Patience(Attempt.Context context) {
        this.context = context;
        status = context.status();
    }

    <T> T patiently(Call<T> call) throws InterruptedException {
        for (int failures = 0; ; failures++) {
            try {
                T result = call.make();
                status.clear(Status.Concern.SERVICE);
                return result;
            } catch (ServiceDownException | RegistryUnavailableException e) {
                status.raise(Status.Concern.SERVICE, "Waiting: " + e.getMessage());
                checkedAt = System.nanoTime() - RECHECK_NANOS;
                Thread.sleep(
                        e instanceof ServiceDownException down
                                ? down.pause(failures).toMillis()
                                : 1000);
            }
        }
    }

    Preparation.Embedded describe(List<String> columns) throws InterruptedException {
        return new Preparation.Embedded(columns, context.embedder().model(), patiently(context.embedder()::sample));
    }

    List<Embedding> embed(List<String> texts, Preparation.Embedded stored) throws InterruptedException {
        if (texts.isEmpty()) {
            return List.of();
        }
        List<Embedding> embeddings = patiently(() -> {
            check(stored);
            return context.embedder().embed(texts);
        });
        long more = embeddings.stream().filter(Embedding::cut).count();
        cut += more;
        if (more > 0) {
            status.warn("cut", "notice: texts that were longer than the model reads, and were cut: " + cut + " so far");
        }
        if (texts.size() >= Sampler.FEWEST) {
            context.embedder().scriptNotice(texts).ifPresent(notice -> status.sayOnce("notice: " + notice));
        }
        return embeddings;
    }

    private void check(Preparation.Embedded stored) throws InterruptedException {
        if (System.nanoTime() - checkedAt < RECHECK_NANOS) {
            return;
        }
        float[] now = context.embedder().sample();
        if (now.length != stored.witness().length || Vectors.dot(now, stored.witness()) < SAME_MODEL) {
            throw new IllegalArgumentException("the model '" + stored.model()
                    + "' gives other vectors than when the pipe began, and they cannot be compared;"
                    + " bring that model back, or start over with "
                    + context.plan().resetCommand());
        }
        checkedAt = System.nanoTime();
    }
}
