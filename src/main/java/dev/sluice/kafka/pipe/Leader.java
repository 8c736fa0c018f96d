package dev.sluice.kafka.pipe;

import dev.sluice.kafka.config.Setting;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.ReceiptOutcome;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The pipe's loop, for as long as this copy leads. Each turn is one transaction: a batch from the {@link Batcher}, the rows of the
 * {@link Tables}, and the offsets of both. One batch is under way at a time.
 */
record Leader(
        Attempt.Context context,
        PipeTopics cluster,
        Ledger ledger,
        Outbox outbox,
        AtomicReference<@Nullable Throwable> failure) {
    /** Batches and commits cost the same for one record as for many. */
    private static final Duration PAUSE = Duration.ofMillis(100);

    private static final Duration BACKLOG_PAUSE = Duration.ofSeconds(2);
    /** A new pipe's first search waits for all that the topic held at the start, but no longer than this. */
    private static final Duration FIRST_RESULT = Duration.ofMinutes(1);
    /** An empty batch shows that the stream is still the pipe's, and that no update was missed. */
    private static final Duration IDLE = Duration.ofMinutes(5);

    private static final int MOST_CHANGES = 50_000;

    /** Ends only by throwing. */
    void run(Map<String, String> identities) throws InterruptedException {
        Plan plan = context.plan();
        Status status = context.status();
        Ledger.Progress progress = ledger.progress();
        boolean isNew = ledger.setup().isEmpty();
        if (isNew && progress.batches > 0) {
            throw new IllegalStateException("the topic " + cluster.state()
                    + " has lost its first records; start over with " + plan.resetCommand());
        }
        progress.takeBack();
        measure();
        status.leads = true;
        try (Conversation workers = new Conversation(cluster, progress, outbox)) {
            Reconciler reconciler = new Reconciler(cluster, ledger, workers, outbox, identities);
            if (isNew) {
                reconciler.checkStreamIsFree();
                Preparation preparation = new Sampler(context, outbox.codec).await(cluster.partitions(plan.topic()));
                reconciler.checkStreamIsFree();
                ledger.fix(
                        new Ledger.Setup(Ledger.FORMAT, plan.topic(), plan.into(), plan.fields(), preparation, false));
            }
            if (ledger.setup().orElseThrow().format() == 1) {
                new Upgrade(context, cluster, ledger, outbox).run(ledger.setup().orElseThrow());
            }
            Ledger.Setup setup = ledger.setup().orElseThrow();
            Reading reading = new Reading(context, setup, ledger, outbox.codec);
            Rows rows = new Rows(cluster, setup.preparation(), outbox);
            reconciler.tables(rows, isNew);
            status.isInStep = true;
            reconciler.source();
            reconciler.stream(setup.preparation(), isNew);
            Points points = new Points(plan, ledger);
            Tables tables = new Tables(
                    context,
                    ledger,
                    points,
                    rows,
                    setup.preparation().hasWords(plan.fields()),
                    identities.containsKey(plan.spikes()));
            workers.follow(tables);
            int mostChanges = Math.min(MOST_CHANGES, context.settings().number(Setting.MAX_POINTS));
            while (true) {
                Batcher batcher = new Batcher(context, ledger, points, rows, outbox, mostChanges);
                Receipt rejected = work(reading, batcher, workers, tables);
                progress.takeBack();
                outbox.commit();
                mostChanges = smaller(batcher.lastChanges(), rejected);
            }
        }
    }

    /** Returns the receipt of a batch that was rejected. */
    @SuppressWarnings("try")
    private Receipt work(Reading reading, Batcher batcher, Conversation workers, Tables tables)
            throws InterruptedException {
        Ledger.Progress progress = ledger.progress();
        Inflow inflow = new Inflow(context, cluster, reading, progress);
        long began = System.nanoTime();
        // The first batch goes at once, even if it is empty: it sets the window, and its update shows whether any was
        // missed.
        long sentAt = began - IDLE.toNanos();
        try (Background reader = new Background("sluice-pipe-source", failure, inflow)) {
            while (true) {
                Optional<Receipt> receipt = workers.listen(Clients.POLL);
                if (receipt.isPresent() && receipt.get().getOutcome() != ReceiptOutcome.APPLIED) {
                    return receipt.get();
                }
                receipt.ifPresent(applied -> {
                    progress.batchId = null;
                    progress.points = applied.getPoints();
                    tables.applied(applied.getVersion(), workers.isFollowing());
                    outbox.onCommit(() -> {});
                });
                if (progress.batchId == null) {
                    boolean early = context.plan().window().keepRows()
                            || (ledger.members.all().isEmpty() && since(began, FIRST_RESULT));
                    if (batcher.hasSentBacklog() || progress.emptying || (early && progress.points > 0)) {
                        workers.ask();
                    }
                    boolean due = inflow.isFull() || since(sentAt, inflow.hasReadBacklog() ? PAUSE : BACKLOG_PAUSE);
                    if ((due && batcher.hasWork(inflow)) || since(sentAt, IDLE)) {
                        batcher.send(inflow, workers.batch(reading.preparation()), since(sentAt, IDLE))
                                .ifPresent(workers::expect);
                        sentAt = System.nanoTime();
                    }
                }
                if (outbox.hasWork()) {
                    outbox.commit();
                    measure();
                }
            }
        }
    }

    /** The size to try next. A batch may be too large for a worker although the stream is not. */
    private int smaller(int changes, Receipt rejected) {
        String code = String.valueOf(rejected.getCode());
        if (code.equals("STREAM_DELETED") || code.equals("BATCH_EXPIRED")) {
            throw new Restart("a batch was rejected: " + rejected.getCause());
        }
        boolean limit = code.equals("LIMIT_EXCEEDED") || code.equals("TOO_LARGE");
        if (!limit || changes <= 2) {
            throw new IllegalStateException("the worker rejected a batch: " + rejected.getCause()
                    + ". Its records are sent again at the next start"
                    + (limit ? ", so raise that limit, or give a smaller --window-points" : ""));
        }
        context.status()
                .warn("batch", "Sending smaller batches, because a worker rejected one: " + rejected.getCause());
        return Math.max(2, changes / 2);
    }

    private void measure() {
        Ledger.Progress progress = ledger.progress();
        Map<String, Long> applied = new HashMap<>(progress.next);
        applied.putAll(progress.batchId == null ? Map.of() : progress.unconfirmed);
        applied.keySet()
                .removeIf(
                        partition -> !Reconciler.isOf(partition, context.plan().topic()));
        context.status().applied = PipeTopics.sum(applied);
    }

    private static boolean since(long nanos, Duration time) {
        return System.nanoTime() - nanos >= time.toNanos();
    }
}
