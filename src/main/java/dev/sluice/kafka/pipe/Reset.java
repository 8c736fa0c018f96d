package dev.sluice.kafka.pipe;

import dev.sluice.client.SluiceClient;
import dev.sluice.client.SluiceException;
import dev.sluice.cluster.Options;
import dev.sluice.data.features.Encoding;
import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.worker.shared.RecordLimits;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.ClusterEvent;
import dev.sluice.wire.EventKind;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.TopicDeletionDisabledException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Ends a pipe for good: it deletes its stream and its state, and empties its tables. It can be done again after a crash. */
public final class Reset {
    /** A copy that was killed stays in its group for ten seconds. */
    private static final int SECONDS_FOR_COPIES = 15;

    private final Plan plan;
    private final Settings settings;
    private final Admin admin;

    private Reset(Plan plan, Settings settings, Admin admin) {
        this.plan = plan;
        this.settings = settings;
        this.admin = admin;
    }

    /** Gives what was done, in words. The callback gets the stream's names out of the way. */
    public static String run(Plan plan, Settings settings, Consumer<SluiceClient> beforeDeletion)
            throws InterruptedException {
        Admin admin = Admin.create(settings.kafka());
        try (SluiceClient client = settings.client().connect()) {
            return new Reset(plan, settings, admin).run(client, beforeDeletion);
        } catch (Restart e) {
            throw new IllegalStateException(e.getMessage(), e);
        } finally {
            admin.close(Duration.ZERO);
        }
    }

    private String run(SluiceClient client, Consumer<SluiceClient> beforeDeletion) throws InterruptedException {
        awaitNoCopy();
        PipeTopics given = topics(plan);
        Ledger ledger = new Ledger(given.state());
        boolean hasState = given.mayExist(given.state());
        try (Outbox outbox = new Outbox(plan, settings, new RecordLimits(), new Ledger(given.state()))) {
            outbox.fenceOthers();
            if (hasState) {
                try (StateLog state = new StateLog(plan, settings)) {
                    state.catchUpWholly(given);
                    ledger = state.ledger;
                }
            }
            Plan stored = ledger.setup()
                    .map(setup -> new Plan(
                            setup.topic(),
                            plan.stream(),
                            setup.into(),
                            setup.fields(),
                            Plan.Window.NONE,
                            Plan.Goal.FIND))
                    .orElse(plan);
            if (!stored.topic().equals(plan.topic())) {
                throw new IllegalArgumentException("the stream '" + plan.stream() + "' is piped from " + stored.topic()
                        + ", and not from " + plan.topic());
            }
            boolean begun = ledger.progress().batches > 0 || ledger.setup().isPresent();
            if (!begun
                    && client.streams().stream()
                            .anyMatch(found -> found.stream().equals(plan.stream()))) {
                throw new IllegalArgumentException(
                        "nothing was reset: the pipe has no state, so it cannot tell whether the stream '"
                                + plan.stream() + "' is its own. If it is, first run 'sluice delete --stream "
                                + plan.stream() + "'");
            }
            boolean deleted = begun && deleteStream(client, ledger.progress().owner, beforeDeletion);
            int rows = emptyTables(topics(stored), ledger, outbox);
            for (ProducerRecord<byte[], byte[]> tombstone : ledger.tombstones()) {
                outbox.send(tombstone);
                outbox.commitIfLong();
            }
            outbox.commit();
            if (hasState) {
                deleteState(given.state());
            }
            return "reset: %s, %s, and %d rows of %s.* are removed"
                    .formatted(
                            deleted ? "the stream " + plan.stream() + " is deleted" : "the pipe had no stream",
                            begun ? "its state is deleted" : "it had no state",
                            rows,
                            stored.into());
        }
    }

    private boolean deleteStream(SluiceClient client, @Nullable String owner, Consumer<SluiceClient> beforeDeletion) {
        try {
            if (owner != null) {
                client.send(SluiceClient.batch(plan.stream(), BatchMode.UPSERT)
                        .setOwner(owner)
                        .build());
            }
        } catch (SluiceException e) {
            if (e.receipt()
                    .filter(receipt -> "STREAM_DELETED".equals(receipt.getCode()))
                    .isEmpty()) {
                throw e;
            }
            return false;
        }
        beforeDeletion.accept(client);
        client.send(SluiceClient.batch(plan.stream(), BatchMode.DELETE_STREAM).build());
        return true;
    }

    /** By tombstones, so that whoever copies the tables sees the rows go. Another pipe's rows stay. */
    private int emptyTables(PipeTopics cluster, Ledger ledger, Outbox outbox) throws InterruptedException {
        Plan stored = cluster.plan();
        if (!cluster.mayExist(stored.members()) && !cluster.mayExist(stored.descriptions())) {
            return 0;
        }
        cluster.prepareTables(
                Math.max(1, cluster.partitionsIfThere(stored.members()).size()));
        Preparation plain = new Preparation(
                List.of(), new Encoding(List.of(), Options.Metric.EUCLIDEAN), null, false, false, null, false, false);
        Rows rows =
                new Rows(cluster, ledger.setup().map(Ledger.Setup::preparation).orElse(plain), outbox);
        Set<TableAudit.Place> places = new HashSet<>();
        try (TableAudit audit = new TableAudit(cluster)) {
            Map<TableAudit.Place, String> writers = audit.contents().writers();
            for (String writer : new HashSet<>(writers.values())) {
                if (audit.isOfAnotherPipe(writer)) {
                    writers.values().removeIf(writer::equals);
                }
            }
            places.addAll(writers.keySet());
            if (!audit.mayRead()) {
                ledger.members.all().keySet().forEach(id -> places.add(rows.place(id, ledger.origins.get(id))));
                ledger.clusters.all().keySet().forEach(id -> places.add(rows.place(Long.parseLong(id))));
            }
            // The clusters go last and together, so that each is told to be gone once.
            places.stream().filter(place -> audit.clusterAt(place).isEmpty()).forEach(place -> {
                rows.remove(place);
                outbox.commitIfLong();
            });
            for (TableAudit.Place place : places) {
                audit.clusterAt(place).ifPresent(id -> {
                    rows.remove(place);
                    rows.event(
                            new ClusterEvent(EventKind.GONE, id, null),
                            Objects.requireNonNullElse(ledger.clusters.get(String.valueOf(id)), Ledger.About.NOTHING));
                });
            }
        }
        return places.size();
    }

    /** Where the topic may not be deleted, or could not be made again, it stays, empty. */
    private void deleteState(String topic) throws InterruptedException {
        try {
            if (settings.flag(Setting.CREATE_TOPICS)) {
                PipeTopics.get(admin.deleteTopics(List.of(topic)).all());
            }
        } catch (AuthorizationException | TopicDeletionDisabledException e) {
            LoggerFactory.getLogger(Pipe.class).info("The topic {} stays, empty: {}", topic, e.getMessage());
        }
    }

    private void awaitNoCopy() throws InterruptedException {
        String group = plan.group(settings.topics());
        try {
            for (int second = 0;
                    !PipeTopics.get(admin.describeConsumerGroups(List.of(group)).all()).values().stream()
                            .allMatch(found -> found.members().isEmpty());
                    second++) {
                if (second == SECONDS_FOR_COPIES) {
                    throw new IllegalStateException(
                            "the pipe of the stream '" + plan.stream() + "' is running; stop all its copies first");
                }
                Thread.sleep(1000);
            }
        } catch (GroupIdNotFoundException e) {
            LoggerFactory.getLogger(Pipe.class).debug("No copy has run lately");
        }
    }

    private PipeTopics topics(Plan of) {
        return new PipeTopics(of, settings, admin, new Status(of.stream()));
    }
}
