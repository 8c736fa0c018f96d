package dev.sluice.client;

import dev.sluice.kafka.protocol.Chunks;
import dev.sluice.wire.Assigned;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.ClusterUpdate;
import dev.sluice.wire.Codec;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.LambdaRequest;
import dev.sluice.wire.LookedUp;
import dev.sluice.wire.Point;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.ReceiptOutcome;
import dev.sluice.wire.ReceiptSubject;
import dev.sluice.wire.RequestAction;
import dev.sluice.wire.StreamList;
import dev.sluice.wire.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * Sends data to the workers, asks for clusterings and reads the answers. Calls block, and throw {@link SluiceException}
 * if they do not succeed. One thread at a time may use a client; interrupting it ends the call.
 */
public final class SluiceClient implements AutoCloseable {
    private static final Duration FOREVER = Duration.ofDays(36_500);

    /** Made now, so that Avro trusts the messages before {@link #batch} or {@link #request} builds one. */
    private static final Codec PLAIN = new Codec();

    private final Connection connection;
    private final Topics topics;
    private final Duration timeout;

    /** How to reach a deployment. */
    public static final class Builder {
        private final Map<String, Object> kafka = new HashMap<>();
        private Topics topics = new Topics(Topics.DEFAULT_PREFIX);
        private Codec codec = PLAIN;
        private Duration timeout = FOREVER;
        private Duration workerWait = Duration.ofSeconds(10);

        private Builder() {}

        /** Further Kafka properties, such as those for TLS. */
        public Builder kafka(Map<String, ?> properties) {
            kafka.putAll(properties);
            return this;
        }

        public Builder topics(Topics names) {
            topics = names;
            return this;
        }

        /** A codec with the schema registry, if the workers use one. */
        public Builder codec(Codec value) {
            codec = value;
            return this;
        }

        /** How long a call waits for its answer. The default is as long as a worker runs. */
        public Builder timeout(Duration value) {
            timeout = value;
            return this;
        }

        /** How long a call goes on while no worker is running; 10 s by default. */
        public Builder workerWait(Duration value) {
            workerWait = value;
            return this;
        }

        public SluiceClient connect() {
            return new SluiceClient(new Connection(kafka, topics, codec, workerWait), timeout);
        }
    }

    private SluiceClient(Connection connection, Duration timeout) {
        this.connection = connection;
        this.timeout = timeout;
        topics = connection.topics;
    }

    public static Builder at(String bootstrapServers) {
        return new Builder().kafka(Map.of("bootstrap.servers", bootstrapServers));
    }

    /** A batch with a fresh id, for {@link #send}. */
    public static DatasetChunk.Builder batch(String stream, BatchMode mode) {
        return DatasetChunk.newBuilder()
                .setStreamId(stream)
                .setBatchId(UUID.randomUUID().toString())
                .setMode(mode);
    }

    /** Points for a batch. */
    public static List<Point> points(List<String> ids, double[][] rows) {
        if (ids.size() != rows.length) {
            throw new IllegalArgumentException("there are " + ids.size() + " ids for " + rows.length + " rows");
        }
        return IntStream.range(0, rows.length)
                .mapToObj(row ->
                        new Point(ids.get(row), Arrays.stream(rows[row]).boxed().toList()))
                .toList();
    }

    /** For many embeddings: the rows are not copied, and must stay as they are until the batch is sent. */
    public static List<Point> points(List<String> ids, float[][] rows) {
        if (ids.size() != rows.length) {
            throw new IllegalArgumentException("there are " + ids.size() + " ids for " + rows.length + " rows");
        }
        return IntStream.range(0, rows.length)
                .mapToObj(row -> new Point(ids.get(row), Chunks.view(k -> rows[row][k], rows[row].length)))
                .toList();
    }

    /** A request with a fresh id, for {@link #solve} or {@link #follow}. */
    public static LambdaRequest.Builder request(String stream) {
        return LambdaRequest.newBuilder()
                .setStreamId(stream)
                .setRequestId(UUID.randomUUID().toString());
    }

    /** Sends a batch of any size, in chunks, and waits until it is applied. */
    public Receipt send(DatasetChunk batch) {
        connection.listen(batch.getStreamId(), topics.receipts());
        connection.send(topics.chunks(), batch.getStreamId(), Chunks.of(batch));
        Answer answer = new Answer(ReceiptSubject.BATCH, batch.getBatchId(), unused -> {});
        await(batch.getStreamId(), answer, unused -> answer.receipt != null);
        return answer.receipt(ReceiptOutcome.APPLIED);
    }

    /** The request's results, in the order of its λ. */
    public List<Result> solve(LambdaRequest request) {
        List<Result> results = new ArrayList<>();
        solve(request, results::add);
        results.sort(Comparator.comparingInt(result -> result.assignments().getIndex()));
        return results;
    }

    /** Hands over each result as it comes, by ascending λ. */
    public Receipt solve(LambdaRequest request, Consumer<Result> each) {
        Answer answer = ask(request, RequestAction.ONCE, each);
        await(request.getStreamId(), answer, Answer::isComplete);
        return answer.receipt(ReceiptOutcome.FINISHED);
    }

    /** Leaves a standing request, and waits for its first result. That needs full assignments, and data in the stream. */
    public Result follow(LambdaRequest request) {
        return first(request, RequestAction.FOLLOW).result();
    }

    /** Asks for the stream's groups. With the action FOLLOW the request stands, and this is its first result. */
    public Found find(LambdaRequest request) {
        return first(
                LambdaRequest.newBuilder(request).setFind(true).build(),
                request.getAction() == RequestAction.FOLLOW ? RequestAction.FOLLOW : RequestAction.ONCE);
    }

    /** The clusters that the points would have in the stream's last result. Nothing is changed, and no solve is waited for. */
    public Assigned assign(String stream, double[][] points) {
        return assign(stream, List.of(), points);
    }

    /** For points whose coordinates have names, which are matched with the stream's. Very many points go as several requests. */
    public Assigned assign(String stream, List<String> columns, double[][] points) {
        return assign(stream, null, columns, points);
    }

    /** By the last result of this standing request, which no other request changes, or without one by the stream's last. */
    public Assigned assign(String stream, @Nullable String standing, List<String> columns, double[][] points) {
        List<Long> clusterIds = new ArrayList<>();
        List<Double> distances = new ArrayList<>();
        connection.listen(stream, topics.receipts());
        for (List<List<Double>> some : Chunks.toAssign(points, Assigned.MOST_POINTS)) {
            Assigned part = Assigned.fromHeader(
                    question(request(stream).setBasis(standing).setAssign(some).setAssignColumns(columns))
                            .header(Assigned.HEADER));
            clusterIds.addAll(part.clusterIds());
            distances.addAll(part.distances());
        }
        return new Assigned(List.copyOf(clusterIds), List.copyOf(distances));
    }

    /**
     * Each point's lasting cluster id: −1 for noise, and null for an unknown id. Without a standing request's id it is by the stream's
     * only one, or else by its last result.
     */
    public List<@Nullable Long> lookup(String stream, @Nullable String standing, List<String> ids) {
        List<@Nullable Long> clusterIds = new ArrayList<>();
        connection.listen(stream, topics.receipts());
        for (List<String> some : Chunks.toLookUp(ids, Assigned.MOST_POINTS)) {
            clusterIds.addAll(LookedUp.fromHeader(
                            question(request(stream).setBasis(standing).setLookup(some))
                                    .header(LookedUp.HEADER))
                    .clusterIds());
        }
        return clusterIds;
    }

    /** Sends a request that solves nothing, such as one that edits names, and gives the headers of its receipt. */
    public Map<String, byte[]> ask(LambdaRequest request) {
        connection.listen(request.getStreamId(), topics.receipts());
        return question(LambdaRequest.newBuilder(request)).headers();
    }

    /** All streams, by name. */
    public List<StreamList.Entry> streams() {
        List<StreamList.Entry> all = new ArrayList<>();
        for (int partition = 0, partitions = 1; partition < partitions; partition++) {
            String address = Inbox.nameOn(partition, partitions);
            connection.listen(address, topics.receipts());
            for (String after = ""; after != null; ) {
                StreamList page = StreamList.fromHeader(
                        question(request(address).setListAfter(after)).header(StreamList.HEADER));
                if (page.partitions() != partitions) {
                    // The first answer only tells how many there are.
                    partitions = page.partitions();
                    partition = -1;
                    break;
                }
                all.addAll(page.streams());
                after = page.more() ? all.get(all.size() - 1).stream() : null;
            }
        }
        all.sort(Comparator.comparing(StreamList.Entry::stream));
        return all;
    }

    /** Whether the stream has this standing request. For the id of one that has ended, and cannot be used again yet, it throws. */
    public boolean isStanding(String stream, String requestId) {
        connection.listen(stream, topics.receipts());
        Answer answer = question(request(stream).setBasis(requestId));
        if ("NOT_FOLLOWED".equals(Objects.requireNonNull(answer.receipt).getCode())) {
            return false;
        }
        return answer.receipt(ReceiptOutcome.FINISHED).getOutcome() == ReceiptOutcome.FINISHED;
    }

    /** Leaves a standing request, and waits only until a worker has accepted it. This serves one with {@code updatesOnly}. */
    public void stand(LambdaRequest request) {
        String stream = request.getStreamId();
        Answer own = ask(request, RequestAction.FOLLOW, unused -> {});
        LambdaRequest probe = request(stream).setBasis(request.getRequestId()).build();
        submit(probe);
        Answer probed = new Answer(ReceiptSubject.REQUEST, probe.getRequestId(), unused -> {});
        await(
                stream,
                probed,
                (message, headers) -> List.of(own, probed).forEach(answer -> answer.accept(message, headers)),
                () -> probed.receipt != null);
        Receipt unused = (own.receipt != null ? own : probed).receipt(ReceiptOutcome.FINISHED);
    }

    /** Sends a request as it is, and waits only until the broker has it. */
    public void submit(LambdaRequest request) {
        connection.send(topics.requests(), request.getStreamId(), List.of(request));
    }

    /** Cancels a request and waits for its receipt. One that has already had its receipt gets no second one. */
    public Receipt cancel(String stream, String requestId) {
        Answer answer = ask(request(stream).setRequestId(requestId).build(), RequestAction.CANCEL, unused -> {});
        await(stream, answer, unused -> answer.receipt != null);
        return answer.receipt(ReceiptOutcome.CANCELLED);
    }

    /**
     * Hands over a snapshot of each of the stream's standing requests, and then every later update in order, until the
     * handler returns false. A standing request that is made later begins with a snapshot of its own.
     */
    public void watch(String stream, Predicate<ClusterUpdate> handler) {
        LambdaRequest snapshot =
                request(stream).setAction(RequestAction.SNAPSHOT).build();
        connection.listen(stream, topics.updates());
        submit(snapshot);
        Assembler assembler = new Assembler();
        Map<String, Long> reached = new HashMap<>();
        boolean[] ended = {false};
        connection.receive(
                stream,
                FOREVER,
                () -> ended[0],
                (message, headers) -> assembler.add((ClusterUpdate) message).ifPresent(update -> {
                    Long last = reached.get(update.getRequestId());
                    boolean next = last == null ? update.getSnapshot() : update.getSnapshotFor() == null;
                    if (next && !ended[0]) {
                        reached.put(update.getRequestId(), update.getSequence());
                        ended[0] = !handler.test(update);
                    }
                }));
    }

    @Override
    public void close() {
        connection.close();
    }

    private Found first(LambdaRequest request, RequestAction action) {
        if (action == RequestAction.FOLLOW && request.getUpdatesOnly()) {
            throw new IllegalArgumentException("a request with updatesOnly has no result to wait for: use stand");
        }
        List<Result> results = new ArrayList<>();
        Answer answer = ask(request, action, results::add);
        await(request.getStreamId(), answer, unused -> !results.isEmpty() || answer.isComplete());
        if (results.isEmpty()) {
            throw new SluiceException(Objects.requireNonNull(answer.receipt));
        }
        return new Found(
                results.get(0),
                answer.assembler.findings(results.get(0).assignments().getIndex()));
    }

    /** The receipts must be listened to already. */
    private Answer question(LambdaRequest.Builder question) {
        LambdaRequest request = question.build();
        submit(request);
        Answer answer = new Answer(ReceiptSubject.REQUEST, request.getRequestId(), unused -> {});
        await(request.getStreamId(), answer, unused -> answer.receipt != null);
        return answer;
    }

    private Answer ask(LambdaRequest request, RequestAction action, Consumer<Result> each) {
        connection.listen(request.getStreamId(), topics.receipts(), topics.assignments(), topics.metrics());
        submit(LambdaRequest.newBuilder(request).setAction(action).build());
        return new Answer(ReceiptSubject.REQUEST, request.getRequestId(), each);
    }

    private void await(String stream, Answer answer, Predicate<Answer> done) {
        await(stream, answer, answer::accept, () -> done.test(answer));
    }

    private void await(
            String stream, Answer answer, BiConsumer<SpecificRecord, Headers> handler, BooleanSupplier done) {
        if (stream.isEmpty()) {
            throw new SluiceException("the stream's name is empty", null);
        }
        if (!connection.receive(stream, timeout, done, handler)) {
            throw new SluiceException(
                    "no answer for '" + answer.id + "' within " + timeout.toSeconds() + " s; it may still be handled",
                    null);
        }
    }
}
