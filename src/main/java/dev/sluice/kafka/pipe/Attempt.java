package dev.sluice.kafka.pipe;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.data.embed.Embedder;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.worker.health.Health;
import dev.sluice.kafka.worker.shared.RecordLimits;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * One run of a pipe, from its stored state until anything around it changes: it checks its flags, stands by, and leads. Whatever
 * happens, the next attempt finds out what the topics and the stream are now.
 */
record Attempt(Context context, Health health, PipeTopics cluster, AtomicReference<@Nullable Throwable> failure) {
    private static final int SECONDS_BETWEEN_AUDITS = 5;

    /** What outlasts the attempts. */
    record Context(Plan plan, Settings settings, Embedder embedder, Status status, RecordLimits limits) {}

    /** Ends only by throwing. */
    @SuppressWarnings("try")
    void run() throws InterruptedException {
        Plan plan = context.plan;
        try (Background heartbeat = new Background("sluice-pipe-lag", failure, this::measure)) {
            cluster.prepareState();
            try (StateLog state = new StateLog(plan, context.settings)) {
                state.catchUp();
                check(state.ledger);
                cluster.prepareTables(cluster.partitions(plan.topic()).size());
                try (TableAudit audit = new TableAudit(cluster)) {
                    audit.checkFree(state.ledger.setup().isPresent());
                }
                Map<String, String> identities = cluster.identities(cluster.prepareSpikes());
                Election election = new Election(plan, context.settings);
                try (Background watching = new Background("sluice-pipe-watch", failure, () -> watch(identities));
                        Background electing = new Background("sluice-pipe-election", failure, election)) {
                    context.status.ledger = state.ledger;
                    context.status.clear(Status.Concern.KAFKA);
                    health.running();
                    while (!election.isWon(Duration.ofMillis(200))) {
                        state.catchUp();
                        check(state.ledger);
                    }
                    try (Outbox outbox = new Outbox(plan, context.settings, context.limits, state.ledger)) {
                        outbox.fenceOthers();
                        state.catchUpWholly(cluster);
                        check(state.ledger);
                        new Leader(context, cluster, state.ledger, outbox, failure).run(identities);
                    }
                }
            }
        } finally {
            context.status.rest();
        }
    }

    /** Throws unless this copy could go on from the stored state. */
    private void check(Ledger ledger) {
        Plan plan = context.plan;
        String advice = "choose another --stream and --into, or start over with " + plan.resetCommand();
        ledger.setup().ifPresent(setup -> {
            if (!(setup.topic().equals(plan.topic())
                    && setup.into().equals(plan.into())
                    && setup.fields().equals(plan.fields()))) {
                throw new IllegalArgumentException("the stream '" + plan.stream() + "' is piped from " + setup.topic()
                        + " into " + setup.into() + " with " + new String(Ledger.json(setup.fields()), UTF_8)
                        + "; for other columns, " + advice);
            }
            String model = setup.preparation().model();
            if (model != null && !model.equals(context.embedder.model())) {
                throw new IllegalArgumentException("the stream '" + plan.stream() + "' has vectors of the model '"
                        + model + "', and not of '" + context.embedder.model() + "'; for another model, " + advice);
            }
        });
    }

    /** Asks the brokers each second. */
    private void measure() throws InterruptedException {
        for (; ; Thread.sleep(1000)) {
            try {
                context.status.end = PipeTopics.sum(
                        cluster.offsets(cluster.partitionsIfThere(context.plan.topic()), OffsetSpec.latest()));
                health.brokerAnswered();
            } catch (KafkaException e) {
                LoggerFactory.getLogger(Pipe.class).info("No broker answers: {}", e.getMessage());
            }
        }
    }

    private void watch(Map<String, String> identities) throws InterruptedException {
        try (TableAudit audit = new TableAudit(cluster)) {
            for (int second = 1; ; second++) {
                Thread.sleep(1000);
                try {
                    cluster.identities(identities.containsKey(context.plan.spikes()))
                            .forEach((topic, now) -> {
                                if (!now.equals(identities.get(topic))) {
                                    throw new Restart("the topic " + topic + " has changed");
                                }
                            });
                    if (second % SECONDS_BETWEEN_AUDITS == 0
                            && context.status.isInStep
                            && audit.wasLastWrittenByAnother()) {
                        throw new Restart("someone else has written to " + context.plan.descriptions());
                    }
                } catch (RetriableException e) {
                    LoggerFactory.getLogger(Pipe.class).info("No broker answers: {}", e.getMessage());
                }
            }
        }
    }
}
