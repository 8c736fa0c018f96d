package dev.sluice.kafka.pipe;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.protocol.HeaderNames;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.ClusterUpdate;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.DistanceMetric;
import dev.sluice.wire.LambdaRequest;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.ReceiptOutcome;
import dev.sluice.wire.ReceiptSubject;
import dev.sluice.wire.RequestAction;
import dev.sluice.wire.SolveOptions;
import dev.sluice.wire.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/** A pipe's side of the talk with the workers: its batches and its standing request, and the receipts and updates that come back. */
final class Conversation implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    private final Plan plan;
    private final Settings settings;
    private final Topics topics;
    private final Status status;
    private final Ledger.Progress progress;
    private final Outbox outbox;
    private final KafkaConsumer<byte[], byte[]> consumer;
    private final List<TopicPartition> receipts;
    private final List<TopicPartition> updates;
    private final List<ConsumerRecord<byte[], byte[]>> parts = new ArrayList<>();
    private @Nullable Tables tables;
    /** The batch or the question whose receipt is awaited, and that once it is there. */
    private @Nullable String awaited;

    private @Nullable Receipt answer;
    private long sentAt;

    Conversation(PipeTopics cluster, Ledger.Progress progress, Outbox outbox) throws InterruptedException {
        plan = cluster.plan();
        settings = cluster.settings();
        topics = settings.topics();
        status = cluster.status();
        this.progress = progress;
        this.outbox = outbox;
        receipts = cluster.partitions(topics.receipts());
        updates = cluster.partitions(topics.updates());
        consumer = new Clients(settings).consumer();
        consumer.assign(receipts);
        consumer.endOffsets(receipts).forEach(consumer::seek);
    }

    /** The receipt of an empty batch, which is applied only if the stream has this owner. */
    Receipt probe(String owner) {
        return exchange(batch().setOwner(owner).build());
    }

    boolean stands(String requestId) {
        LambdaRequest question =
                SluiceClient.request(plan.stream()).setBasis(requestId).build();
        outbox.send(topics.requests(), question);
        return await(question.getRequestId()).getOutcome() == ReceiptOutcome.FINISHED;
    }

    void takeStream(Preparation preparation) {
        progress.owner = "pipe-" + UUID.randomUUID();
        Receipt receipt = exchange(batch(preparation).setBatchId(progress.owner).build());
        if (receipt.getOutcome() != ReceiptOutcome.APPLIED) {
            throw new IllegalStateException("the worker refuses the stream: " + receipt.getCause());
        }
    }

    /**
     * Always an upsert, so that it can replace nothing. The pipe keeps the window itself, and the workers only need to know that old
     * points leave.
     */
    DatasetChunk.Builder batch(Preparation preparation) {
        return batch().setMetric(
                        DistanceMetric.valueOf(preparation.encoding().metric().name()))
                .setModel(preparation.model())
                .setWindowPoints(plan.window().isSet() ? Integer.MAX_VALUE : 0)
                .setWindowMs(0L);
    }

    /** From now on the stream's updates go to the tables. They are on one partition, or on a few if the topic has grown. */
    void follow(Tables target) {
        tables = target;
        int own = Utils.toPositive(Utils.murmur2(plan.stream().getBytes(UTF_8))) % updates.size();
        List<TopicPartition> read = updates.stream()
                .filter(partition -> partition.partition() == own || progress.next.containsKey(partition.toString()))
                .toList();
        consumer.assign(Stream.concat(receipts.stream(), read.stream()).toList());
        consumer.endOffsets(read).forEach((partition, end) -> {
            // Without a request there is nothing to hear of the past.
            long offset = progress.requestId == null ? end : progress.next.getOrDefault(partition.toString(), 0L);
            progress.next.put(partition.toString(), offset > end ? 0 : offset);
            consumer.seek(partition, offset > end ? 0 : offset);
        });
    }

    /** The batch has been put in the outbox. */
    void expect(String id) {
        awaited = id;
        answer = null;
        sentAt = System.nanoTime();
    }

    /** Reads what has come, and gives the awaited receipt if that has. */
    Optional<Receipt> listen(Duration wait) {
        byte[] stream = plan.stream().getBytes(UTF_8);
        try {
            for (ConsumerRecord<byte[], byte[]> record : consumer.poll(wait)) {
                if (Arrays.equals(record.key(), stream)) {
                    hear(record);
                }
            }
        } catch (OffsetOutOfRangeException e) {
            // What was missed shows as a gap in the updates, or as a receipt that never comes.
            consumer.seekToBeginning(e.partitions());
        }
        Duration waited = Duration.ofNanos(awaited == null ? 0 : System.nanoTime() - sentAt);
        if (waited.toSeconds() > 2L * settings.number(Setting.BATCH_TIMEOUT_SECONDS)) {
            throw new Restart("no worker has answered for " + waited.toSeconds() + " s");
        }
        if (waited.compareTo(PATIENCE) > 0) {
            status.raise(
                    Status.Concern.WORKER,
                    "Waiting for a worker to answer; if none runs, start one, or add --with-worker");
        }
        Optional<Receipt> heard = Optional.ofNullable(answer);
        answer = null;
        return heard;
    }

    void requestHasEnded() {
        progress.needsNewRequest = true;
        status.mended("the pipe's standing request had ended, and a new one goes on from its last result");
    }

    /** Whether updates can come. */
    boolean isFollowing() {
        return progress.requestId != null && !progress.needsNewRequest;
    }

    /** Leaves the standing request, or replaces it if it has ended, has had a gap, or is for another goal. */
    void ask() {
        String old = progress.requestId;
        Plan.Goal goal = plan.goal();
        boolean sameGoal = old != null && progress.goal.equals(goal.text());
        if (sameGoal && !progress.needsNewRequest) {
            return;
        }
        if (old != null && !sameGoal) {
            outbox.send(
                    topics.requests(),
                    SluiceClient.request(plan.stream())
                            .setRequestId(old)
                            .setAction(RequestAction.CANCEL)
                            .build());
        }
        progress.requestId = "pipe-" + UUID.randomUUID();
        progress.goal = goal.text();
        progress.sequence = 0;
        progress.needsNewRequest = false;
        Double lambda = goal.lambda();
        outbox.send(
                topics.requests(),
                SluiceClient.request(plan.stream())
                        .setRequestId(progress.requestId)
                        .setAction(RequestAction.FOLLOW)
                        .setBasis(sameGoal ? old : null)
                        .setFirstClusterId(progress.nextCluster)
                        .setUpdatesOnly(true)
                        .setWithExamples(true)
                        .setWithDetails(true)
                        .setFind(lambda == null)
                        .setClusters(goal.clusters())
                        .setNoise(goal.noise())
                        .setOptions(SolveOptions.newBuilder()
                                .setMinSize(goal.minSize())
                                .build())
                        .setLambdas(lambda == null ? List.of() : List.of(lambda))
                        .build());
    }

    @Override
    public void close() {
        Clients.close(consumer);
    }

    private DatasetChunk.Builder batch() {
        return SluiceClient.batch(plan.stream(), BatchMode.UPSERT).setOwner(progress.owner);
    }

    private Receipt exchange(DatasetChunk batch) {
        outbox.send(topics.chunks(), batch);
        return await(batch.getBatchId());
    }

    private Receipt await(String id) {
        outbox.commit();
        expect(id);
        Optional<Receipt> receipt = Optional.empty();
        while (receipt.isEmpty()) {
            receipt = listen(Clients.POLL);
        }
        return receipt.get();
    }

    private void hear(ConsumerRecord<byte[], byte[]> record) {
        if (record.topic().equals(topics.receipts())) {
            hear(
                    outbox.codec.decode(record.value(), Receipt.class),
                    record.headers().lastHeader(HeaderNames.FILL));
            return;
        }
        ClusterUpdate part = outbox.codec.decode(record.value(), ClusterUpdate.class);
        if (part.getPart() == 0) {
            parts.clear();
        }
        parts.add(record);
        if (part.getPart() + 1 < part.getParts()) {
            return;
        }
        progress.next.put(new TopicPartition(record.topic(), record.partition()).toString(), record.offset() + 1);
        if (tables != null
                && part.getRequestId().equals(progress.requestId)
                && part.getSnapshotFor() == null
                && part.getSequence() > progress.sequence) {
            if (parts.size() == part.getParts() && part.getSequence() == progress.sequence + 1) {
                tables.apply(Update.of(parts, outbox.codec));
                progress.sequence++;
            } else if (!progress.needsNewRequest) {
                progress.needsNewRequest = true;
                status.mended(
                        "updates have passed their retention unread, so the tables are compared with the whole result");
            }
        }
        parts.clear();
    }

    private void hear(Receipt receipt, @Nullable Header fill) {
        if (receipt.getId().equals(awaited)) {
            awaited = null;
            answer = receipt;
            status.clear(Status.Concern.WORKER);
            if (fill != null) {

                double own = tables == null
                        ? 0
                        : (double) tables.bytes() / Runtime.getRuntime().maxMemory();
                status.filled(Math.max(own, Double.parseDouble(new String(fill.value(), UTF_8))));
            }
        } else if (receipt.getSubject() == ReceiptSubject.REQUEST
                && receipt.getId().equals(progress.requestId)) {
            if (receipt.getOutcome() == ReceiptOutcome.CANCELLED) {
                requestHasEnded();
            } else if ("STREAM_DELETED".equals(receipt.getCode())) {
                throw new Restart("the stream was deleted");
            } else {
                throw new IllegalStateException("the pipe's standing request has ended: " + receipt.getCause());
            }
        }
    }
}
