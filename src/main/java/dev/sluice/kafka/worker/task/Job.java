package dev.sluice.kafka.worker.task;

import dev.sluice.cluster.Clustering;
import dev.sluice.cluster.Goal;
import dev.sluice.kafka.worker.state.Key;
import dev.sluice.kafka.worker.state.MembershipLogs;
import dev.sluice.kafka.worker.state.Store;
import dev.sluice.kafka.worker.state.StoredValues;
import dev.sluice.wire.LambdaRequest;
import dev.sluice.wire.RequestAction;
import dev.sluice.wire.SolveStatus;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A pending or standing request, and how far it has come. */
public final class Job {
    final LambdaRequest request;
    /** The request's record time. */
    final long sentAt;
    /** Its place in its stream's queue. */
    final long arrival;

    boolean waitsForBatch;
    /** How many results it has published. */
    int results;
    /** Owners that have crashed since its last result. */
    public int attempts;

    Last last = new Last(0, 0, SolveStatus.OPTIMAL, 0);

    // Not stored.
    long deadline;
    /** Since when it could run, by the clock of record times. */
    long dueSince;

    /** The results still to come for the version it began on, if this owner began it. */
    @Nullable
    Begun begun;

    private final int[] ascending;

    /** The last result. Stored. */
    record Last(long version, double lambda, SolveStatus status, double gap) {}

    /** The stored form. */
    @SuppressWarnings("ArrayRecordComponent")
    record Stored(
            byte[] request, long sentAt, long arrival, boolean waitsForBatch, int results, int attempts, Last last) {}

    /** A goal under way, on the solver that it belongs to. */
    record Begun(SolveStep.Data data, Iterator<Clustering> results) {}

    public Job(LambdaRequest request, long sentAt, long arrival) {
        // They mean nothing without assign, and nothing bounds them.
        request.setAssignColumns(List.of());
        request.setModel(null);
        this.request = request;
        this.sentAt = sentAt;
        this.arrival = arrival;
        dueSince = sentAt;
        ascending = Goal.solvingOrder(
                request.getLambdas().stream().mapToDouble(lambda -> lambda).toArray());
    }

    static Job of(Stored stored) {
        Job job = new Job(StoredValues.toMessage(stored.request, LambdaRequest.class), stored.sentAt, stored.arrival);
        job.waitsForBatch = stored.waitsForBatch;
        job.results = stored.results;
        job.attempts = stored.attempts;
        job.last = stored.last;
        return job;
    }

    public void write(Store store) {
        store.put(key(), stored());
    }

    /** The size of its record, with room for the progress to come. */
    long storedBytes() {
        return key().bytes().get().length + StoredValues.json(stored()).length + 100L;
    }

    private Stored stored() {
        return new Stored(StoredValues.message(request), sentAt, arrival, waitsForBatch, results, attempts, last);
    }

    /** About the heap that it takes while it waits, with its lane. */
    long bytes() {
        return 800
                + 30L * ascending.length
                + 2L
                        * (stream().length()
                                + id().length()
                                + String.valueOf(request.getAfterBatch()).length());
    }

    Key key() {
        return Key.Kind.JOB.of(stream()).and(id());
    }

    String stream() {
        return request.getStreamId();
    }

    String id() {
        return request.getRequestId();
    }

    boolean follows() {
        return request.getAction() == RequestAction.FOLLOW;
    }

    /** Whether it stands with a result of its own, or with one that it took over. */
    boolean hasTrack() {
        return follows() && last.version > 0;
    }

    /** The name of the solver that it uses, among its stream's. */
    String solver() {
        return follows() && request.getFind() ? id() : MembershipLogs.ONE_OFF;
    }

    /** Whether it has work to do on a stream at this version. A standing request skips versions that it was too slow for. */
    boolean isDue(long version) {
        return !waitsForBatch && (!follows() || version > (results == 0 ? 0 : last.version));
    }

    /** What is left to solve. */
    Goal goal() {
        if (request.getFind()) {
            return request.getClusters() == null ? Goal.find() : Goal.find(request.getClusters());
        }
        if (request.getClusters() != null) {
            return Goal.clusters(request.getClusters());
        }
        if (ascending.length == 0) {
            return follows() ? Goal.mostStable() : Goal.automaticPathAbove(last.lambda);
        }
        return Goal.lambdas(IntStream.range(follows() ? 0 : results, ascending.length)
                .mapToDouble(position -> request.getLambdas().get(ascending[position]))
                .toArray());
    }

    /** The index that the next result is published under. */
    int nextIndex() {
        return follows() || ascending.length == 0 ? results : ascending[results];
    }
}
