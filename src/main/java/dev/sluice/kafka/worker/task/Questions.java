package dev.sluice.kafka.worker.task;

import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.protocol.Details;
import dev.sluice.kafka.protocol.HeadersJson;
import dev.sluice.kafka.protocol.NamedPoints;
import dev.sluice.kafka.worker.input.Rejection;
import dev.sluice.kafka.worker.state.Key;
import dev.sluice.kafka.worker.state.StreamCache;
import dev.sluice.kafka.worker.state.StreamHeader;
import dev.sluice.wire.Assigned;
import dev.sluice.wire.LambdaRequest;
import dev.sluice.wire.LookedUp;
import dev.sluice.wire.ReceiptOutcome;
import dev.sluice.wire.ReceiptSubject;
import dev.sluice.wire.RequestAction;
import dev.sluice.wire.StreamList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Answers the requests that only read: which cluster an id is in, which streams and names there are, and whether a request stands. */
record Questions(PartitionState task, Function<String, List<Job>> standing, UnaryOperator<String> namedTrack) {
    /** A list is cut at so many bytes of names, and a stream's standing requests at as many. */
    private static final int PAGE_BYTES = 30_000;

    private static final int PAGE = 1000;

    static boolean isOne(LambdaRequest request) {
        return !request.getLookup().isEmpty()
                || request.getListAfter() != null
                || request.getNamesAfter() != null
                || (request.getBasis() != null && request.getAction() != RequestAction.FOLLOW);
    }

    /** Whether the request can be answered only with its stream's points in memory. */
    static boolean needsPoints(LambdaRequest request) {
        return !request.getAssign().isEmpty()
                || !request.getNames().isEmpty()
                || (!request.getLookup().isEmpty() && request.getWithDetails());
    }

    static void checkCount(LambdaRequest request, String field, int count, String what) {
        int most = request.getWithDetails() ? Details.MOST_POINTS : Assigned.MOST_POINTS;
        if (count > most) {
            throw Rejection.invalid("%s has %d %s, and may have %d".formatted(field, count, what, most));
        }
    }

    /** Throws a {@link Rejection} unless the request asks for nothing but this. */
    static void checkAlone(LambdaRequest request, String field) {
        long questions = Stream.of(
                        !request.getAssign().isEmpty(),
                        !request.getLookup().isEmpty(),
                        request.getListAfter() != null,
                        !request.getNames().isEmpty(),
                        request.getNamesAfter() != null)
                .filter(asked -> asked)
                .count();
        if (request.getAction() != RequestAction.ONCE
                || request.getAfterBatch() != null
                || request.getFind()
                || request.getClusters() != null
                || !request.getLambdas().isEmpty()
                || questions > 1) {
            throw Rejection.invalid("a request with " + field
                    + " has the action ONCE, and no lambdas, clusters, find, afterBatch or other question");
        }
    }

    /** Throws a {@link Rejection} if it cannot be answered. */
    void answer(LambdaRequest request) {
        checkAlone(request, "lookup, listAfter or basis");
        Map<String, byte[]> headers = Map.of();
        if (request.getListAfter() != null) {
            headers = Map.of(StreamList.HEADER, list(request.getListAfter()).toHeader());
        } else if (!request.getLookup().isEmpty()) {
            headers = lookUp(request);
        } else if (request.getNamesAfter() != null) {
            String stream = request.getStreamId();
            if (StreamHeader.read(task.store, stream).version() == 0) {
                throw new Rejection(Rejection.Code.NO_DATA, "there is no stream " + Rejection.quote(stream));
            }
            headers = Map.of(
                    NamedPoints.HEADER,
                    HeadersJson.write(
                            new Naming(task, stream).page(request.getNamesAfter(), namedTrack.apply(stream))));
        } else {
            Optional<Job> unused = basis(request);
        }
        task.receipts.send(
                Receipts.of(
                        request.getStreamId(), ReceiptSubject.REQUEST, request.getRequestId(), ReceiptOutcome.FINISHED),
                headers);
    }

    /** The standing request that is named, if one is. */
    Optional<Job> basis(LambdaRequest request) {
        String name = request.getBasis();
        if (name == null) {
            return Optional.empty();
        }
        Optional<Job> job = standing.apply(request.getStreamId()).stream()
                .filter(other -> other.id().equals(name))
                .findFirst();
        if (job.isEmpty()
                && task.receipts
                        .outcome(request.getStreamId(), ReceiptSubject.REQUEST, name)
                        .isPresent()) {
            throw Rejection.invalid("the request " + Rejection.quote(name) + " has ended, and its id stays taken for "
                    + Setting.DEDUPLICATION_HOURS.key() + "; choose another");
        }
        if (job.isEmpty()) {
            throw new Rejection(
                    Rejection.Code.NOT_FOLLOWED, "the stream has no standing request " + Rejection.quote(name));
        }
        return job;
    }

    private Map<String, byte[]> lookUp(LambdaRequest request) {
        checkCount(request, "lookup", request.getLookup().size(), "ids");
        String stream = request.getStreamId();
        List<Job> candidates = basis(request).map(List::of).orElseGet(() -> standing.apply(stream));
        if (candidates.size() > 1) {
            throw Rejection.invalid("the stream has " + candidates.size() + " standing requests; name one, such as "
                    + Rejection.quote(candidates.get(0).id()));
        }
        StreamHeader head = StreamHeader.read(task.store, stream);
        if (candidates.isEmpty()
                ? head.solved().nextClusterId() == 0
                : !candidates.get(0).hasTrack()) {
            throw new Rejection(Rejection.Code.NO_RESULT, "the stream has no result yet; request one first");
        }
        StreamCache.Entry cached = task.cached(stream);
        String track = candidates.isEmpty()
                ? head.solved().lastTrack()
                : candidates.get(0).id();
        List<@Nullable Long> clusters = task.tracks.read(stream, track, cached).clustersOf(request.getLookup());
        task.cache(stream, cached);
        Map<String, byte[]> headers = new HashMap<>(Map.of(LookedUp.HEADER, new LookedUp(clusters).toHeader()));
        if (request.getWithDetails()) {
            headers.put(
                    Details.HEADER,
                    HeadersJson.write(new Naming(task, stream).ofKnown(request.getLookup(), clusters, track)));
        }
        return headers;
    }

    private StreamList list(String after) {
        List<StreamHeader> heads = task.store.after(Key.Kind.HEAD, Key.Kind.HEAD.of(after), StreamHeader.class, PAGE);
        List<StreamList.Entry> page = new ArrayList<>();
        for (int used = 0; page.size() < heads.size() && used < PAGE_BYTES; ) {
            StreamHeader head = heads.get(page.size());
            List<String> ids = new ArrayList<>();
            int own = head.stream().length();
            for (Job job : standing.apply(head.stream())) {
                if (own < PAGE_BYTES) {
                    ids.add(job.id());
                    own += job.id().length();
                }
            }
            used += own;
            page.add(new StreamList.Entry(head.stream(), head.points(), head.dimension(), head.version(), ids));
        }
        return new StreamList(
                task.services.settings().number(Setting.PARTITIONS),
                page,
                page.size() < heads.size() || heads.size() == PAGE);
    }
}
