package dev.sluice.kafka.pipe;

import dev.sluice.client.SluiceClient;
import dev.sluice.wire.ClusterUpdate;
import dev.sluice.wire.Examples;
import dev.sluice.wire.LambdaRequest;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.ReceiptOutcome;
import dev.sluice.wire.ReceiptSubject;
import dev.sluice.wire.RequestAction;
import dev.sluice.wire.Topics;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** A pipe's side of the talk with the workers: its standing request, and the receipts and updates that come back. */
final class Conversation {
    private final Plan plan;
    private final Topics topics;
    private final Ledger.Progress progress;
    private final Tables tables;
    private final Outbox outbox;
    private final List<ClusterUpdate> parts = new ArrayList<>();
    private boolean awaitsSnapshot;
    private @Nullable String failure;

    Conversation(Plan plan, Topics topics, Ledger.Progress progress, Tables tables, Outbox outbox) {
        this.plan = plan;
        this.topics = topics;
        this.progress = progress;
        this.tables = tables;
        this.outbox = outbox;
    }

    /** Why the pipe cannot go on. What the ledger says by then lets a restart take up the same records again. */
    Optional<String> failure() {
        return Optional.ofNullable(failure);
    }

    /** Leaves the standing request, or replaces one for another goal. */
    void ask() {
        if (progress.points == 0 || (progress.requestId != null && progress.goal.equals(plan.goal()))) {
            return;
        }
        if (progress.requestId != null) {
            request(SluiceClient.request(plan.stream())
                    .setRequestId(progress.requestId)
                    .setAction(RequestAction.CANCEL));
        }
        progress.requestId = "pipe-" + UUID.randomUUID();
        progress.goal = plan.goal();
        progress.sequence = 0;
        Double lambda = plan.lambda();
        request(SluiceClient.request(plan.stream())
                .setRequestId(progress.requestId)
                .setAction(RequestAction.FOLLOW)
                .setUpdatesOnly(true)
                .setWithExamples(true)
                .setFind(lambda == null)
                .setClusters(plan.clusters())
                .setLambdas(lambda == null ? List.of() : List.of(lambda)));
    }

    /** A record of the receipts or the updates. Returns whether it ends a whole message. */
    boolean hear(ConsumerRecord<byte[], byte[]> record) {
        if (record.topic().equals(topics.receipts())) {
            hear(outbox.codec.decode(record.value(), Receipt.class));
            return true;
        }
        ClusterUpdate part = outbox.codec.decode(record.value(), ClusterUpdate.class);
        if (part.getPart() == 0) {
            parts.clear();
        }
        parts.add(part);
        if (part.getPart() + 1 < part.getParts()) {
            return false;
        }
        if (part.getRequestId().equals(progress.requestId) && part.getSequence() > progress.sequence) {
            Header examples = record.headers().lastHeader(Examples.HEADER);
            hear(
                    part,
                    examples == null
                            ? Map.of()
                            : Examples.fromHeader(examples.value()).examples());
        }
        parts.clear();
        return true;
    }

    /** Has the records of the batch without a receipt read again. */
    void takeBack() {
        progress.next.putAll(progress.unconfirmed);
        progress.batchId = null;
    }

    private void hear(ClusterUpdate last, Map<Long, List<String>> examples) {
        if (parts.size() == last.getParts() && (last.getSnapshot() || last.getSequence() == progress.sequence + 1)) {
            tables.apply(parts, examples);
            progress.sequence = last.getSequence();
            awaitsSnapshot = false;
        } else if (!awaitsSnapshot) {
            // The updates in between have passed their retention.
            request(SluiceClient.request(plan.stream()).setAction(RequestAction.SNAPSHOT));
            awaitsSnapshot = true;
        }
    }

    private void hear(Receipt receipt) {
        if (receipt.getSubject() == ReceiptSubject.REQUEST && receipt.getId().equals(progress.requestId)) {
            progress.requestId = null;
            failure = "the pipe's standing request has ended: "
                    + Objects.requireNonNullElse(receipt.getCause(), "it was cancelled");
        } else if (receipt.getId().equals(progress.batchId) && receipt.getOutcome() == ReceiptOutcome.APPLIED) {
            progress.batchId = null;
            progress.points = receipt.getPoints();
            tables.applied(receipt.getVersion(), progress.batches);
        } else if (receipt.getId().equals(progress.batchId)) {
            takeBack();
            failure = "the worker rejected a batch: " + receipt.getCause()
                    + ". Its records are sent again at the next start";
        }
    }

    private void request(LambdaRequest.Builder request) {
        outbox.send(topics.requests(), plan.stream(), null, request.build());
    }
}
