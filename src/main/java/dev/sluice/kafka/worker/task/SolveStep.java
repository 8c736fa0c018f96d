package dev.sluice.kafka.worker.task;

import dev.sluice.cluster.Clustering;
import dev.sluice.cluster.Goal;
import dev.sluice.cluster.Options;
import dev.sluice.core.graph.Labelled;
import dev.sluice.core.graph.Labelling;
import dev.sluice.kafka.dataset.Lifetimes;
import dev.sluice.kafka.dataset.Membership;
import dev.sluice.kafka.dataset.Snapshot;
import dev.sluice.kafka.dataset.Succession;
import dev.sluice.kafka.dataset.WarmSolver;
import dev.sluice.kafka.dataset.Window;
import dev.sluice.kafka.subjects.Census;
import dev.sluice.kafka.worker.state.Columns;
import dev.sluice.kafka.worker.state.StreamHeader;
import dev.sluice.wire.ClusterAssignments;
import dev.sluice.wire.Examples;
import dev.sluice.wire.Findings;
import dev.sluice.wire.LambdaRequest;
import dev.sluice.wire.RequestAction;
import dev.sluice.wire.SolveStatus;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * The work for one result, which runs on a solver thread and touches no store: solve, give the clusters their ids, and encode the
 * messages.
 *
 * @param begun the goal's iterator, unless this step starts it
 * @param census null if neither the request nor any name needs one
 * @param index the result's index in its request
 * @param published how many results the request has had
 */
record SolveStep(
        Services services,
        LambdaRequest request,
        Data data,
        Goal goal,
        @Nullable Iterator<Clustering> begun,
        Before before,
        @Nullable Census census,
        int index,
        int published)
        implements Callable<SolveStep.Result> {
    /** A result is one transaction, so it carries the points only up to this. */
    private static final long MOST_POINT_BYTES = 257L << 20;

    /** A followed find goes on from the last groups, and needs to know only that they had a λ. */
    private static final double ANY_LAMBDA = 1;

    /** What a goal is solved on. All of a goal's steps share it. */
    record Data(Snapshot snapshot, StreamHeader head, Columns columns, Options options, WarmSolver solver) {}

    /**
     * The result that ids are handed on from.
     *
     * @param own whether it is this standing request's, whose groups then hold still
     * @param names by cluster, a number for its name; none unless the names follow this request
     */
    record Before(Membership membership, long version, boolean own, long nextClusterId, Map<Long, Integer> names) {}

    /**
     * What the task must commit.
     *
     * @param clustering null if the stream has no points
     * @param messages without an update that has details, which {@link Naming} makes of the listing
     * @param rest the goal's further results, if there are any
     */
    record Result(
            @Nullable Clustering clustering,
            Job.Last last,
            Succession succession,
            @Nullable Listing listing,
            List<Outgoing> messages,
            @Nullable Iterator<Clustering> rest) {}

    @Override
    public Result call() {
        Snapshot snapshot = data.snapshot;
        if (snapshot.size() == 0) {
            return result(
                    null,
                    new Job.Last(data.head.version(), 0, SolveStatus.OPTIMAL, 0),
                    Succession.of(before.membership, snapshot.ids(), Membership.EMPTY.labels(), before.nextClusterId),
                    null);
        }
        // A request for another goal begins afresh, unless there are names to keep apart.
        boolean followsFind =
                request.getFind() && !before.membership.ids().isEmpty() && (before.own || !before.names.isEmpty());
        Iterator<Clustering> results = begun != null
                ? begun
                : followsFind
                        ? data.solver.start(
                                snapshot,
                                data.options,
                                goal.keeping(ANY_LAMBDA),
                                before.membership,
                                before.version,
                                before.names,
                                !before.own)
                        : data.solver.start(snapshot, data.options, goal, before.membership);
        Clustering clustering = results.next();
        Succession overlaps =
                Succession.of(before.membership, snapshot.ids(), labels(clustering), before.nextClusterId);
        Succession succession = followsFind
                ? new Lifetimes(
                                snapshot,
                                before.membership,
                                before.version,
                                !data.head.window().equals(Window.NONE))
                        .retold(overlaps)
                : overlaps;
        Job.Last last = new Job.Last(
                data.head.version(),
                clustering.lambda(),
                SolveStatus.valueOf(clustering.status().name()),
                clustering.gap());
        return result(clustering, last, succession, results.hasNext() ? results : null);
    }

    ResultMessages messages(Job.Last last) {
        return new ResultMessages(services, request.getStreamId(), request.getRequestId(), last);
    }

    /** The reader of a first update knows of no cluster yet. */
    List<Succession.Event> events(Succession succession) {
        return index == 0 ? Succession.births(succession.membership()) : succession.events();
    }

    private Labelling labels(Clustering clustering) {
        if (!request.getNoise()) {
            return Labelling.of(clustering);
        }
        int[] labels = clustering.labels();
        Arrays.stream(Labelled.strays(clustering)).forEach(row -> labels[row] = Labelling.NOISE);
        return Labelling.of(labels.length, row -> labels[row], clustering.sizes().length);
    }

    /** A result is published whole or not at all, so all its sizes are checked first. */
    private Result result(
            @Nullable Clustering clustering,
            Job.Last last,
            Succession succession,
            @Nullable Iterator<Clustering> rest) {
        boolean follows = request.getAction() == RequestAction.FOLLOW;
        List<Outgoing> messages = new ArrayList<>();
        if (clustering != null) {
            if (!(follows && request.getUpdatesOnly())) {
                messages.addAll(assignments(messages(last), clustering, succession.membership()));
            }
            messages.add(
                    services.encode(services.topics().metrics(), messages(last).metrics(index, clustering)));
        }
        Listing listing = census == null ? null : Listing.of(this, census, succession);
        if (follows && !request.getWithDetails()) {
            Membership.Changes told = index == 0 ? succession.membership().all() : succession.changes();
            messages.addAll(messages(last).update(index + 1, events(succession), told, index == 0, null));
            if (listing != null && request.getWithExamples()) {
                messages.add(messages.remove(messages.size() - 1)
                        .with(Map.of(Examples.HEADER, listing.examples().toHeader())));
            }
        }
        services.checkSizes(request.getStreamId(), messages);
        return new Result(clustering, last, succession, listing, messages, rest);
    }

    private List<Outgoing> assignments(ResultMessages result, Clustering clustering, Membership membership) {
        Snapshot snapshot = data.snapshot;
        double[][] points = request.getWithPoints()
                        && published == 0
                        && 8L * snapshot.size() * data.head.dimension() <= MOST_POINT_BYTES
                ? snapshot.points().doubles()
                : new double[0][];
        int[] attached = clustering.attached();
        List<Outgoing> messages = new ArrayList<>();
        int firstRow = 0;
        for (ClusterAssignments part : result.assignments(index, clustering, membership, points)) {
            int from = firstRow;
            int size = part.getPointIds().size();
            List<Integer> own = Arrays.stream(attached)
                    .map(row -> row - from)
                    .filter(row -> row >= 0 && row < size)
                    .boxed()
                    .toList();
            List<Findings.Column> columns =
                    from == 0 && points.length > 0 ? data.columns.described(points[0].length) : List.of();
            messages.add(services.encode(services.topics().assignments(), part)
                    .with(
                            request.getFind()
                                    ? Map.of(
                                            Findings.HEADER,
                                            new Findings(own, clustering.alternatives(), columns).toHeader())
                                    : Map.of()));
            firstRow += size;
        }
        return messages;
    }
}
