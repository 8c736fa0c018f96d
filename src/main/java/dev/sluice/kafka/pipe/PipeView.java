package dev.sluice.kafka.pipe;

import dev.sluice.client.SluiceClient;
import dev.sluice.core.graph.Matrix;
import dev.sluice.data.embed.Embedding;
import dev.sluice.kafka.subjects.NamesClient;
import dev.sluice.kafka.worker.health.Health;
import dev.sluice.wire.NameEdit;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a page may see of a running pipe, and ask through it. Any thread may use it, and none holds the pipe up. */
public final class PipeView implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(15);
    private static final int BEHIND = 500;

    private final Attempt.Context context;
    private final Health health;
    private @Nullable SluiceClient client;

    /** What the pipe is doing. */
    public enum State {
        STARTING,
        CUT_OFF,
        STANDING_BY,
        CATCHING_UP,
        LIVE
    }

    /** The pipe's tables, which change while they are read. */
    public record Contents(
            Map<String, Ledger.Member> members,
            Map<String, Ledger.Origin> origins,
            Map<String, Ledger.About> clusters,
            Collection<Ledger.News> news,
            Collection<Ledger.Spike> spikes) {}

    PipeView(Attempt.Context context, Health health) {
        this.context = context;
        this.health = health;
    }

    public Plan plan() {
        return context.plan();
    }

    public State state() {
        Status status = context.status();
        if (status.isHeldUp() || (status.ledger != null && !health.hearsBroker())) {
            return State.CUT_OFF;
        }
        if (status.ledger == null) {
            return State.STARTING;
        }
        boolean beforeFirstRows = status.lag() > 0 && contents().members.isEmpty() && setup().isPresent();
        return !status.leads
                ? State.STANDING_BY
                : status.lag() > BEHIND || beforeFirstRows ? State.CATCHING_UP : State.LIVE;
    }

    public long lag() {
        return context.status().lag();
    }

    /** What holds the pipe up or makes its answer poor, in words. */
    public List<String> concerns() {
        List<String> concerns = context.status().concerns();
        return concerns.isEmpty() && state() == State.CUT_OFF ? List.of("No Kafka broker answers.") : concerns;
    }

    public Contents contents() {
        Ledger ledger = Objects.requireNonNullElseGet(context.status().ledger, () -> new Ledger(""));
        return new Contents(
                ledger.members.all(),
                ledger.origins.all(),
                ledger.clusters.all(),
                ledger.news.all().values(),
                ledger.spikes.all().values());
    }

    public boolean embeds() {
        return setup().map(setup -> setup.preparation().embedded()).isPresent();
    }

    /** Where a text would go. Throws {@link IllegalArgumentException} if it cannot be embedded, and otherwise as the client does. */
    public NamesClient.Placed place(String text) throws InterruptedException {
        if (!embeds()) {
            throw new IllegalArgumentException("this pipe does not embed texts");
        }
        Embedding embedding = context.embedder().embed(List.of(text)).get(0);
        float[] vector = embedding.vector();
        if (vector == null) {
            throw new IllegalArgumentException(embedding.problem());
        }
        String standing = Optional.ofNullable(context.status().ledger)
                .map(Ledger::requestId)
                .orElse(null);
        synchronized (this) {
            return names().assign(
                            standing, context.embedder().model(), List.of(), new double[][] {Matrix.widened(vector)});
        }
    }

    /** Returns once the edits are stored. */
    public synchronized void edit(List<NameEdit> edits) {
        names().edit(edits);
    }

    @Override
    public synchronized void close() {
        if (client != null) {
            client.close();
        }
    }

    private Optional<Ledger.Setup> setup() {
        return Optional.ofNullable(context.status().ledger).flatMap(Ledger::setup);
    }

    private NamesClient names() {
        if (client == null) {
            client = context.settings().client().timeout(PATIENCE).connect();
        }
        return new NamesClient(client, context.plan().stream());
    }
}
