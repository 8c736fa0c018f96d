package dev.sluice.kafka.worker.task;

import dev.sluice.cluster.Clustering;
import dev.sluice.cluster.Goal;
import dev.sluice.cluster.Options;
import dev.sluice.core.graph.Labelling;
import dev.sluice.kafka.dataset.Lifetimes;
import dev.sluice.kafka.dataset.Membership;
import dev.sluice.kafka.dataset.Snapshot;
import dev.sluice.kafka.dataset.Succession;
import dev.sluice.kafka.dataset.WarmSolver;
import dev.sluice.kafka.dataset.Window;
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
 * The work for one result, which runs on a solver thread and touches no store: solve, name the clusters, and encode the
 * messages.
 *
 * @param begun the goal's iterator, unless this step starts it
 * @param before the membership that ids are handed on from
 * @param index the result's index in its request
 * @param published how many results the request has had
 * @param lastVersion the version of the last of those
 */
record SolveStep(
        Services services,
        LambdaRequest request,
        Data data,
        Goal goal,
        @Nullable Iterator<Clustering> begun,
        Membership before,
        long nextClusterId,
        int index,
        int published,
        long lastVersion)
        implements Callable<SolveStep.Result> {

    /** A result is one transaction, so it carries the points only up to this. */
    private static final long MOST_POINT_BYTES = 257L << 20;

    /** What a goal is solved on. All of a goal's steps share it. */
    record Data(Snapshot snapshot, StreamHeader head, Columns columns, Options options, WarmSolver solver) {}

    /**
     * What the task must commit.
     *
     * @param clustering null if the stream has no points
     * @param rest the goal's further results, if there are any
     */
    record Result(
            @Nullable Clustering clustering,
            Job.Last last,
            Succession succession,
            List<Outgoing> messages,
            @Nullable Iterator<Clustering> rest) {}

    @Override
    public Result call() {
        Snapshot snapshot = data.snapshot;
        if (snapshot.size() == 0) {
            Succession emptied = Succession.of(before, snapshot.ids(), Membership.EMPTY.labels(), nextClusterId);
            Job.Last last = new Job.Last(data.head.version(), 0, SolveStatus.OPTIMAL, 0);
            return new Result(null, last, emptied, checked(update(emptied, last)), null);
        }
        boolean follows = request.getAction() == RequestAction.FOLLOW;
        boolean followsFind = follows && request.getFind() && published > 0;
        Iterator<Clustering> results = begun != null
                ? begun
                : followsFind
                        ? data.solver.start(snapshot, data.options, goal, before, lastVersion)
                        : data.solver.start(snapshot, data.options, goal, before);
        Clustering clustering = results.next();
        Succession overlaps = Succession.of(before, snapshot.ids(), Labelling.of(clustering), nextClusterId);
        Succession succession = followsFind
                ? new Lifetimes(
                                snapshot,
                                before,
                                lastVersion,
                                !data.head.window().equals(Window.NONE))
                        .retold(overlaps)
                : overlaps;
        Job.Last last = new Job.Last(
                data.head.version(),
                clustering.lambda(),
                SolveStatus.valueOf(clustering.status().name()),
                clustering.gap());
        ResultMessages result = new ResultMessages(services, request.getStreamId(), request.getRequestId(), last);
        List<Outgoing> messages = new ArrayList<>();
        if (!(follows && request.getUpdatesOnly())) {
            double[][] points = request.getWithPoints()
                            && published == 0
                            && 8L * snapshot.size() * data.head.dimension() <= MOST_POINT_BYTES
                    ? snapshot.points().doubles()
                    : new double[0][];
            int[] attached = clustering.attached();
            int firstRow = 0;
            for (ClusterAssignments part : result.assignments(index, clustering, succession.membership(), points)) {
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
        }
        messages.add(services.encode(services.topics().metrics(), result.metrics(index, clustering)));
        if (follows) {
            messages.addAll(update(succession, last));
        }
        return new Result(clustering, last, succession, checked(messages), results.hasNext() ? results : null);
    }

    /** A result is published whole or not at all. */
    private List<Outgoing> checked(List<Outgoing> messages) {
        services.checkSizes(request.getStreamId(), messages);
        return messages;
    }

    private List<Outgoing> update(Succession succession, Job.Last last) {
        Succession told = index == 0 ? succession.fromNothing() : succession;
        List<Outgoing> parts =
                new ArrayList<>(new ResultMessages(services, request.getStreamId(), request.getRequestId(), last)
                        .update(index + 1, told.events(), told.changes(), index == 0, null));
        if (request.getWithExamples()) {
            parts.add(parts.remove(parts.size() - 1)
                    .with(Map.of(
                            Examples.HEADER,
                            ChangedExamples.of(data.snapshot.points(), before, told)
                                    .toHeader())));
        }
        return parts;
    }
}
