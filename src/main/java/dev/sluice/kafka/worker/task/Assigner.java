package dev.sluice.kafka.worker.task;

import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.dataset.LastResult;
import dev.sluice.kafka.dataset.Membership;
import dev.sluice.kafka.dataset.Snapshot;
import dev.sluice.kafka.protocol.Details;
import dev.sluice.kafka.protocol.HeadersJson;
import dev.sluice.kafka.worker.input.Rejection;
import dev.sluice.kafka.worker.input.Validation;
import dev.sluice.kafka.worker.state.Columns;
import dev.sluice.kafka.worker.state.Key;
import dev.sluice.kafka.worker.state.MembershipLogs;
import dev.sluice.kafka.worker.state.Provenance;
import dev.sluice.kafka.worker.state.Store;
import dev.sluice.kafka.worker.state.StoredValues;
import dev.sluice.kafka.worker.state.StreamCache;
import dev.sluice.kafka.worker.state.StreamHeader;
import dev.sluice.wire.Assigned;
import dev.sluice.wire.LambdaRequest;
import dev.sluice.wire.ReceiptOutcome;
import dev.sluice.wire.ReceiptSubject;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Gives points the clusters of their stream's last result, on the task's own thread and so behind no solve. Most requests
 * are answered as they come. A long one is stored, and goes on in slices that hold up no transaction.
 */
public final class Assigner {
    private static final long SLICE_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    private final PartitionState task;
    private final Questions questions;
    private final Loader loader;
    private final Map<Stored, Progress> pending = new LinkedHashMap<>();

    /** A request that outlasted its first slice. Stored. */
    public record Stored(String stream, String id) implements StoredValues.Since2 {
        public Key key(Key.Kind kind) {
            return kind.of(stream).and(id);
        }
    }

    /** The version of the stream that its last result is for. Stored. */
    record Solved(long version) implements StoredValues.Since2 {}

    /** Only the request whose turn it is has its points in memory. */
    private static final class Progress {
        final Assigned answer = new Assigned(new ArrayList<>(), new ArrayList<>());
        List<double[]> points = List.of();

        @Nullable
        LastResult result;
        /** The track by which names and confidence are given, if they were asked for. */
        @Nullable
        String detailsBy;
    }

    Assigner(PartitionState task, Questions questions, Loader loader) {
        this.questions = questions;
        this.loader = loader;
        this.task = task;
        task.store.scan(Key.Kind.ASSIGNING.key(), Stored.class).forEach(stored -> pending.put(stored, new Progress()));
    }

    static void resultIsFor(Store store, String stream, long version) {
        store.put(Key.Kind.RESULT.of(stream), new Solved(version));
    }

    /** Version 1 of the state does not say which version a result is for. It counts for the one that is about to change. */
    static void pinResult(Store store, StreamHeader head) {
        if (head.solved().nextClusterId() > 0
                && store.get(Key.Kind.RESULT.of(head.stream()), Solved.class).isEmpty()) {
            resultIsFor(store, head.stream(), head.version());
        }
    }

    boolean has(String stream, String id) {
        return pending.containsKey(new Stored(stream, id));
    }

    /** Throws a {@link Rejection} if it cannot be answered. */
    void accept(LambdaRequest request) {
        Stored stored = new Stored(request.getStreamId(), request.getRequestId());
        Progress progress = new Progress();
        begin(request, progress);
        if (!work(stored, progress)) {
            Rejection.checkLimit(
                    task.services.settings(),
                    Setting.MAX_QUEUED_REQUESTS,
                    pending.size() + 1,
                    "the number of long requests with assign");
            task.store.put(stored.key(Key.Kind.ASSIGNING), stored);
            task.store.putBlob(stored.key(Key.Kind.ASSIGN_REQUEST), StoredValues.routed(request, 0));
            pending.put(stored, pending.isEmpty() ? progress : new Progress());
        }
    }

    /** One slice of the oldest long request. */
    void advance() {
        if (pending.isEmpty()) {
            return;
        }
        Map.Entry<Stored, Progress> next = pending.entrySet().iterator().next();
        Stored stored = next.getKey();
        try {
            if (next.getValue().result == null) {
                if (!loader.hasPoints(stored.stream)) {
                    return;
                }
                begin(
                        (LambdaRequest) StoredValues.fromRouted(task.store.getBlob(stored.key(Key.Kind.ASSIGN_REQUEST)))
                                .message(),
                        next.getValue());
            }
            if (!work(stored, next.getValue())) {
                return;
            }
        } catch (Rejection rejection) {
            task.receipts.send(Receipts.rejected(stored.stream, ReceiptSubject.REQUEST, stored.id, rejection));
        }
        pending.remove(stored);
        task.store.delete(stored.key(Key.Kind.ASSIGNING));
        task.store.deleteBlob(stored.key(Key.Kind.ASSIGN_REQUEST));
    }

    private void begin(LambdaRequest request, Progress progress) {
        Questions.checkAlone(request, "assign");
        Questions.checkCount(request, "assign", request.getAssign().size(), "points");
        StreamHeader head = StreamHeader.read(task.store, request.getStreamId());
        StreamCache.Entry cached = task.cached(head.stream());
        Columns columns = Columns.read(task.store, head.stream(), cached);
        Optional<Job> basis = questions.basis(request);
        progress.result = result(head, basis, columns, cached);
        progress.detailsBy = request.getWithDetails()
                ? basis.map(Job::id).orElse(head.solved().lastTrack())
                : null;
        Provenance.read(task.store, head.stream()).checkModel(request.getModel());
        for (List<Double> values : request.getAssign()) {
            if (values.size() != head.dimension()) {
                throw Rejection.invalid(
                        "a point has " + values.size() + " values, but the stream's dimension is " + head.dimension());
            }
        }
        int[] order = columns.order(request.getAssignColumns(), head.dimension());
        progress.points = IntStream.range(0, request.getAssign().size())
                .mapToObj(row -> {
                    double[] point = request.getAssign().get(row).stream()
                            .mapToDouble(value -> value)
                            .toArray();
                    Validation.values(point, "point " + row);
                    return columns.fit(point, order, "point " + row);
                })
                .toList();
    }

    /** That of the standing request, or else the stream's last. */
    private LastResult result(StreamHeader head, Optional<Job> basis, Columns columns, StreamCache.Entry cached) {
        Snapshot now = task.points.dataset(head, cached).snapshot();
        Membership membership = task.tracks.read(
                head.stream(), basis.map(Job::id).orElse(head.solved().lastTrack()), cached);
        String key = basis.map(Job::id).orElse(MembershipLogs.ONE_OFF);
        LastResult result = Optional.ofNullable(cached.results.get(key))
                .flatMap(known -> known.at(now))
                .orElseGet(() -> LastResult.of(
                        now,
                        membership,
                        basis.map(job -> job.last.version()).orElseGet(() -> solvedVersion(task.store, head)),
                        columns.metric()));
        cached.results.put(key, result);
        task.cache(head.stream(), cached);
        if (result.isEmpty()) {
            throw new Rejection(
                    Rejection.Code.NO_RESULT,
                    "the stream has no result yet"
                            + (!membership.ids().isEmpty() ? " for the points that it has now" : "")
                            + "; request one first");
        }
        return result;
    }

    static long solvedVersion(Store store, StreamHeader head) {
        return store.get(Key.Kind.RESULT.of(head.stream()), Solved.class)
                .map(Solved::version)
                .orElse(head.version());
    }

    /** Returns whether the request has had its receipt. */
    private boolean work(Stored request, Progress progress) {
        Assigned answer = progress.answer;
        for (long began = System.nanoTime(); answer.distances().size() < progress.points.size(); ) {
            if (System.nanoTime() - began > SLICE_NANOS) {
                return false;
            }
            LastResult.Nearest nearest = Objects.requireNonNull(progress.result)
                    .nearest(progress.points.get(answer.distances().size()));
            answer.clusterIds().add(nearest.cluster());
            answer.distances().add(nearest.distance());
        }
        Map<String, byte[]> headers = new HashMap<>(Map.of(Assigned.HEADER, answer.toHeader()));
        if (progress.detailsBy != null) {
            headers.put(
                    Details.HEADER,
                    HeadersJson.write(new Naming(task, request.stream)
                            .ofNew(progress.points, answer.clusterIds(), progress.detailsBy)));
        }
        task.receipts.send(
                Receipts.of(request.stream, ReceiptSubject.REQUEST, request.id, ReceiptOutcome.FINISHED), headers);
        return true;
    }
}
