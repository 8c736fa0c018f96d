package dev.sluice.kafka.pipe;

import dev.sluice.wire.ClusterEvent;
import dev.sluice.wire.EventKind;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.ReceiptOutcome;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;

/** At each start of a leader, compares what it has stored with the source, the stream and the tables as they are now. */
record Reconciler(
        PipeTopics cluster, Ledger ledger, Conversation workers, Outbox outbox, Map<String, String> identities) {
    /** Throws unless there is no stream of the pipe's name. */
    void checkStreamIsFree() {
        if (workers.probe(UUID.randomUUID().toString()).getVersion() > 0) {
            throw foreignStream();
        }
    }

    /** Afterwards the stream is the pipe's, and has or will be sent all of the source. */
    void stream(Preparation preparation, boolean isNew) throws InterruptedException {
        Ledger.Progress progress = ledger.progress();
        boolean stands = progress.requestId != null && workers.stands(progress.requestId);
        Receipt probed = isNew ? null : workers.probe(Objects.requireNonNullElse(progress.owner, "none"));
        if (probed == null || probed.getOutcome() != ReceiptOutcome.APPLIED) {
            if (probed != null && probed.getVersion() > 0 && progress.owner != null) {
                throw foreignStream();
            }
            if (probed != null && probed.getVersion() == 0) {
                // Its unread updates count the versions of a stream that is gone.
                progress.requestId = stands ? progress.requestId : null;
                readAnew(
                        true,
                        "the stream '" + cluster.plan().stream()
                                + "' was deleted, and is made again from what the source still has. Its clusters get new ids");
            } else if (probed != null && !stands) {
                readAnew(
                        false,
                        "format 1 cannot tell whether the stream was deleted meanwhile, so the source is read again");
            }
            workers.takeStream(preparation);
        }
        if (!stands && progress.requestId != null) {
            workers.requestHasEnded();
        }
    }

    void source() throws InterruptedException {
        Ledger.Progress progress = ledger.progress();
        String topic = cluster.plan().topic();
        Map<TopicPartition, Long> ends = cluster.offsets(cluster.partitions(topic), OffsetSpec.latest());

        if (isAnother(topic)) {
            progress.judged.clear();
            progress.emptying = true;
            readAnew(
                    true,
                    "the topic " + topic
                            + " was deleted and made again. All points leave the stream, and the new topic is read from its beginning");
        } else if (ends.entrySet().stream()
                .anyMatch(end -> progress.next.getOrDefault(end.getKey().toString(), 0L) > end.getValue())) {
            ends.forEach((partition, end) ->
                    progress.judged.computeIfPresent(partition.toString(), (same, old) -> Math.min(old, end)));
            readAnew(
                    !progress.identities.containsKey(topic),
                    "the topic " + topic + " has lost records that had been read, and is read from its beginning");
        } else if (progress.caughtUpAt > 0
                && cluster.mayHaveDroppedDeletions(progress.caughtUpAt)
                && ends.entrySet().stream()
                        .anyMatch(end -> progress.next.getOrDefault(end.getKey().toString(), 0L) < end.getValue())) {
            String doubt = "deletions may have passed the delete.retention.ms of " + topic + " unread. ";
            if (cluster.isSourceATable()) {
                readAnew(true, doubt + "It is read from its beginning, and points that it lacks leave");
            } else {
                cluster.status()
                        .warn(
                                "deletions",
                                "Rows may be stale: " + doubt
                                        + "Its records expire too, so a point that it lacks need not have been deleted. To keep only what it has, start over with "
                                        + cluster.plan().resetCommand());
            }
        }
        remember(topic);
        if (isAnother(cluster.settings().topics().updates())) {
            progress.next.replaceAll((partition, offset) ->
                    isOf(partition, cluster.settings().topics().updates()) ? 0 : offset);
        }
        remember(cluster.settings().topics().updates());
    }

    /** Afterwards they hold the ledger's rows, and no others. */
    void tables(Rows rows, boolean isNew) throws InterruptedException {
        Plan plan = cluster.plan();
        Ledger.Progress progress = ledger.progress();
        progress.keptRows |= plan.window().keepRows();
        if (progress.keptRows && !plan.window().keepRows()) {
            cluster.status()
                    .sayOnce("The rows that --keep-rows has kept stay in " + plan.members() + "; " + plan.resetCommand()
                            + " removes them");
        }
        if (plan.window().keepRows() && isAnother(plan.members())) {
            readAnew(
                    true,
                    "the rows that were kept in " + plan.members()
                            + " are lost, and are made again from what the source still has");
        }
        try (TableAudit audit = new TableAudit(cluster)) {
            boolean lost =
                    isAnother(plan.members()) || isAnother(plan.descriptions()) || progress.identities.containsKey("");
            if (isNew || lost || audit.wasLastWrittenByAnother()) {
                // A crash within the repair must not leave it half done.
                progress.identities.put("", "");
                TableAudit.Contents contents = audit.contents();
                progress.nextCluster = Math.max(progress.nextCluster, contents.nextCluster());
                Map<TableAudit.Place, String> stale = new HashMap<>(contents.writers());
                stale.values().removeIf(writer -> !isNew && progress.keptRows && writer.equals(cluster.state()));
                rewrite(rows, stale);
                for (TableAudit.Place place : stale.keySet()) {
                    rows.remove(place);
                    audit.clusterAt(place).stream()
                            .filter(id -> isNew)
                            .forEach(
                                    id -> rows.event(new ClusterEvent(EventKind.GONE, id, null), Ledger.About.NOTHING));
                    outbox.commitIfLong();
                }
                if (ledger.clusters.all().isEmpty() && progress.nextCluster > 0) {
                    // So that the last row is this pipe's.
                    rows.cluster(progress.nextCluster - 1, null);
                }
                if (!isNew || !stale.isEmpty()) {
                    cluster.status()
                            .mended(
                                    "the tables %s.* were not as this pipe left them: %d rows are written again, and %d removed"
                                            .formatted(
                                                    plan.into(),
                                                    ledger.members.all().size()
                                                            + ledger.clusters
                                                                    .all()
                                                                    .size(),
                                                    stale.size()));
                }
                progress.identities.remove("");
            }
        }
        remember(plan.members());
        remember(plan.descriptions());
        outbox.commit();
    }

    private void rewrite(Rows rows, Map<TableAudit.Place, String> stale) {
        ledger.members.all().forEach((id, member) -> {
            stale.remove(rows.member(id, ledger.origins.get(id), member));
            outbox.commitIfLong();
        });
        ledger.clusters.all().forEach((id, about) -> stale.remove(rows.cluster(Long.parseLong(id), about)));
    }

    /** With {@code dropsOthers}, points whose records do not come again leave at the end. */
    private void readAnew(boolean dropsOthers, String why) {
        Ledger.Progress progress = ledger.progress();
        progress.next
                .keySet()
                .removeIf(partition -> isOf(partition, cluster.plan().topic()));
        progress.caughtUpAt = 0;
        if (dropsOthers) {
            progress.staleBatch = progress.batches;
            progress.clock = 0;
        }
        cluster.status().mended(why);
    }

    static boolean isOf(String partition, String topic) {
        return partition.substring(0, partition.lastIndexOf('-')).equals(topic);
    }

    private boolean isAnother(String topic) {
        String known = ledger.progress().identities.get(topic);
        return known != null && !PipeTopics.isSame(known, Objects.requireNonNull(identities.get(topic)));
    }

    private void remember(String topic) {
        ledger.progress().identities.put(topic, Objects.requireNonNull(identities.get(topic)));
    }

    private IllegalArgumentException foreignStream() {
        String stream = cluster.plan().stream();
        return new IllegalArgumentException(
                "there is a stream '" + stream + "' that this pipe did not make, or whose topic " + cluster.state()
                        + " was lost; choose another with --stream, or run 'sluice delete --stream " + stream + "'");
    }
}
