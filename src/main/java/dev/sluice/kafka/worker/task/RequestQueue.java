package dev.sluice.kafka.worker.task;

import dev.sluice.cluster.Clustering;
import dev.sluice.cluster.Options;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.dataset.Membership;
import dev.sluice.kafka.dataset.Snapshot;
import dev.sluice.kafka.dataset.WarmSolver;
import dev.sluice.kafka.subjects.Census;
import dev.sluice.kafka.subjects.Names;
import dev.sluice.kafka.worker.health.Telemetry;
import dev.sluice.kafka.worker.input.Rejection;
import dev.sluice.kafka.worker.input.Validation;
import dev.sluice.kafka.worker.shared.Reviews;
import dev.sluice.kafka.worker.shared.Scheduler;
import dev.sluice.kafka.worker.shared.SolveMemory;
import dev.sluice.kafka.worker.state.Columns;
import dev.sluice.kafka.worker.state.MembershipLogs;
import dev.sluice.kafka.worker.state.StoredNames;
import dev.sluice.kafka.worker.state.StreamCache;
import dev.sluice.kafka.worker.state.StreamHeader;
import dev.sluice.neighbors.embedding.Wide;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.ReceiptOutcome;
import dev.sluice.wire.ReceiptSubject;
import dev.sluice.wire.SolveStatus;
import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One stream's jobs. They take turns, one step at a time, and each result is committed with the job's progress. */
final class RequestQueue {
    private static final Logger LOG = LoggerFactory.getLogger(RequestQueue.class);
    /** Below this many coordinates, more threads gain nothing. */
    private static final int LEAST_PARALLEL = 10_000;

    /** By request id, in the order of their turns. */
    final Map<String, Job> jobs = new LinkedHashMap<>();

    long version;

    private final PartitionState task;
    private final Loader loader;
    private final String stream;
    private @Nullable Running running;

    /** Held, or waited for, on behalf of the job whose turn it is. */
    private SolveMemory.@Nullable Share memory;

    private record Running(Job job, SolveStep step, String track, Scheduler.Ticket<SolveStep.Result> ticket) {}

    RequestQueue(PartitionState task, Loader loader, String stream) {
        this.loader = loader;
        this.task = task;
        this.stream = stream;
        version = StreamHeader.read(task.store, stream).version();
    }

    boolean isBusy() {
        return running != null || memory != null;
    }

    /** The jobs that have work to do, running or not. */
    int due() {
        return (int) jobs.values().stream().filter(job -> job.isDue(version)).count();
    }

    /** The job whose turn it is. One that has begun keeps its turn: another would move the solver to other data. */
    @Nullable
    Job next() {
        return jobs.values().stream()
                .filter(job -> job.isDue(version))
                .min(Comparator.comparing(job -> job.begun == null))
                .orElse(null);
    }

    /** Publishes the running step's result if it is there, and starts the next step. */
    void advance() {
        if (running != null && running.ticket.hasEnded()) {
            Running ended = running;
            running = null;
            if (!ended.ticket.future.isCancelled()) {
                collect(ended);
            }
            if (ended.job.begun == null || ended.ticket.future.isCancelled()) {
                releaseMemory();
            }
        }
        while (running == null) {
            Job job = next();
            if (job == null) {
                releaseMemory();
                return;
            }
            try {
                running = start(job);
                return;
            } catch (Rejection rejection) {
                reject(job, rejection);
            }
        }
    }

    void reject(Job job, Rejection rejection) {
        end(job, Receipts.rejected(stream, ReceiptSubject.REQUEST, job.id(), rejection));
    }

    void end(Job job, ReceiptOutcome outcome) {
        end(job, Receipts.of(stream, ReceiptSubject.REQUEST, job.id(), outcome));
    }

    void abandon() {
        if (running != null) {
            running.ticket.cancel();
        }
        releaseMemory();
    }

    private void releaseMemory() {
        if (memory != null) {
            memory.release();
            memory = null;
        }
    }

    /** Whether there is memory for so large a solve now. A stream that has grown meanwhile asks anew. */
    private boolean hasMemory(long bytes) {
        if (memory == null || (memory.isGranted() && memory.bytes() < bytes)) {
            // With room to grow, so that a stream that keeps growing gets its turn.
            long asked = memory == null
                    ? bytes
                    : Math.min(bytes + bytes / 4, task.services.settings().solveBytes());
            releaseMemory();
            memory = task.services.memory().ask(asked);
        }
        return memory.isGranted();
    }

    private void end(Job job, Receipt receipt) {
        if (running != null && running.job.equals(job)) {
            running.ticket.cancel();
            // A step that had already finished cannot be cancelled, and its result must not be collected.
            running = running.ticket.future.isCancelled() ? running : null;
        }
        jobs.remove(job.id());
        job.begun = null;
        task.countWaiting(-job.bytes());
        task.store.delete(job.key());
        if (job.hasTrack()) {
            retireTrack(job.id());
        }
        receipt.setResults(job.results);
        task.receipts.send(receipt);
    }

    /** The stream's last solution outlives the standing request that found it. */
    private void retireTrack(String track) {
        StreamCache.Entry cached = task.cached(stream);
        StreamHeader head = StreamHeader.read(task.store, stream);
        StreamHeader.Solved solved = head.solved();
        if (solved.lastTrack().equals(track)) {
            task.tracks.replace(stream, MembershipLogs.ONE_OFF, task.tracks.read(stream, track, cached), cached);
            head.with(new StreamHeader.Solved(solved.nextClusterId(), solved.phi(), MembershipLogs.ONE_OFF))
                    .write(task.store);
        }
        task.tracks.delete(stream, track, cached);
        cached.results.remove(track);
        cached.censuses.remove(track);
        cached.centres.remove(track);
        cached.dropSolver(track);
        task.cache(stream, cached);
    }

    /** Names follow one standing request: the oldest with details, or else the oldest. */
    Optional<Job> leader() {
        return jobs.values().stream()
                .filter(Job::follows)
                .min(Comparator.comparing((Job job) -> !job.request.getWithDetails())
                        .thenComparingLong(job -> job.arrival));
    }

    private boolean leadsNames(Job job) {
        return leader().filter(job::equals).isPresent();
    }

    /** Has a standing request go on from the last result of the one that it replaces, or from the stream's. */
    void takeOver(Job job, @Nullable Job replaced) {
        StreamHeader head = StreamHeader.read(task.store, stream);
        StreamCache.Entry cached = task.cached(stream);
        Job from = replaced != null && replaced.hasTrack() ? replaced : null;
        Membership membership = task.tracks.read(
                stream, from != null ? from.id() : head.solved().lastTrack(), cached);
        if (!membership.ids().isEmpty()) {
            task.tracks.replace(stream, job.id(), membership, cached);
            task.cache(stream, cached);
            job.last = from != null
                    ? from.last
                    : new Job.Last(Assigner.solvedVersion(task.store, head), 0, SolveStatus.OPTIMAL, 0);
            job.write(task.store);
        }
        if (replaced != null) {
            end(replaced, ReceiptOutcome.CANCELLED);
        }
    }

    /** Null while the job waits for memory, or for its points to be read. */
    private @Nullable Running start(Job job) {
        if (memory != null && !memory.isGranted()) {
            return null;
        }
        StreamHeader head = StreamHeader.read(task.store, stream);
        Job.Begun begun = job.begun;
        SolveStep.Data data = begun == null ? prepare(job, head) : begun.data();
        if (data == null) {
            return null;
        }
        StreamCache.Entry cached = task.cached(stream);
        String track = job.hasTrack() ? job.id() : head.solved().lastTrack();
        Names names = leadsNames(job) ? new StoredNames(task.store, stream).read(cached) : new Names();
        boolean counts =
                job.follows() && (job.request.getWithExamples() || job.request.getWithDetails() || !names.isEmpty());
        SolveStep step = new SolveStep(
                task.services,
                job.request,
                data,
                job.goal(),
                begun == null ? null : begun.results(),
                new SolveStep.Before(
                        task.tracks.read(stream, track, cached),
                        job.hasTrack() ? job.last.version() : Assigner.solvedVersion(task.store, head),
                        job.hasTrack(),
                        Math.max(head.solved().nextClusterId(), job.request.getFirstClusterId()),
                        names.numbered()),
                counts ? cached.censuses.computeIfAbsent(job.id(), unused -> new Census()) : null,
                job.nextIndex(),
                job.results);
        task.cache(stream, cached);
        long waitedMs = begun == null ? Math.max(0, task.outbox.now() - job.dueSince) : 0;
        Telemetry telemetry = task.services.telemetry();
        return new Running(
                job,
                step,
                track,
                task.services
                        .scheduler()
                        .submit(
                                step,
                                Objects.requireNonNull(memory).isSmall(),
                                nanos -> telemetry.waited(
                                        Duration.ofMillis(waitedMs).plusNanos(nanos))));
    }

    private SolveStep.@Nullable Data prepare(Job job, StreamHeader head) {
        if (head.points() == 0 && !job.follows()) {
            throw new Rejection(
                    Rejection.Code.NO_DATA, "the stream has no points; send a batch first, or set afterBatch");
        }
        Settings settings = task.services.settings();
        Columns columns = Columns.read(task.store, stream, task.cached(stream));
        Options options = Validation.request(settings, job.request).withMetric(columns.metric());
        Double phi = head.solved().phi();
        if (options.phi().isEmpty() && phi != null) {
            options = options.withPhi(phi).withConnect(true);
        }
        if ((long) head.points() * head.dimension() < LEAST_PARALLEL) {
            options = options.withThreads(1);
        }
        long bytes = SolveMemory.estimate(
                head.points(), head.dimension(), options, job.request.getFind(), settings.solveBytes());
        Rejection.checkMemory(settings, bytes, "the solve");
        Reviews reviews = task.services.reviews();
        StreamCache.Solver known = task.cached(stream).solvers.get(job.solver());
        WarmSolver solver = known == null ? new WarmSolver() : known.warm();
        if (!hasMemory(Math.max(bytes / 2, bytes - reviews.bytesOf(solver))) || !loader.hasPoints(stream)) {
            return null;
        }
        StreamCache.Entry cached = task.cached(stream);
        Snapshot snapshot = task.points.dataset(head, cached).snapshot();
        solver.setReviewer(reviews.within(Objects.requireNonNull(memory), solver, stream));
        // Between solves the working buffers are gone, and about half remains.
        cached.solvers.put(job.solver(), new StreamCache.Solver(solver, bytes / 2));
        task.cache(stream, cached);
        return new SolveStep.Data(snapshot, head, columns, options, solver);
    }

    private void collect(Running ended) {
        try {
            publish(ended, ended.ticket.future.get());
        } catch (ExecutionException e) {
            task.cached(stream).dropSolver(ended.job.solver());
            reject(ended.job, failure(e.getCause()));
        } catch (Rejection rejection) {
            reject(ended.job, rejection);
        } catch (InterruptedException e) {
            // The future is done, so it does not wait.
            throw new AssertionError(e);
        }
    }

    private static Rejection failure(@Nullable Throwable cause) {
        if (cause instanceof Rejection rejection) {
            return rejection;
        }
        if (cause instanceof OutOfMemoryError) {
            return new Rejection(Rejection.Code.TOO_LARGE, "the solve ran out of memory; raise the heap");
        }
        if (cause instanceof IllegalArgumentException) {
            return new Rejection(Rejection.Code.SOLVE_FAILED, String.valueOf(cause.getMessage()));
        }
        LOG.error("A solve failed", cause);
        return new Rejection(Rejection.Code.SOLVE_FAILED, "the solve failed with " + cause);
    }

    private void publish(Running ended, SolveStep.Result result) {
        Job job = ended.job;
        Clustering clustering = result.clustering();
        Listing listing = result.listing();
        List<Outgoing> detailed = listing == null
                ? List.of()
                : new Naming(task, stream).follow(ended.step, result, listing, job.id(), leadsNames(job));
        Stream.concat(result.messages().stream(), detailed.stream())
                .forEach(message -> task.outbox.send(stream, message));
        remember(ended, result);
        if (clustering != null) {
            task.services.telemetry().solved(clustering);
        }
        job.results++;
        job.attempts = 0;
        job.last = result.last();
        job.begun = result.rest() == null ? null : new Job.Begun(ended.step.data(), result.rest());
        if (job.begun == null) {
            task.services.telemetry().answered(Duration.ofMillis(Math.max(0, task.outbox.now() - job.dueSince)));
            job.dueSince = task.outbox.now();
        }
        if (job.follows()) {
            jobs.remove(job.id());
            jobs.put(job.id(), job);
        }
        if (job.follows() || job.begun != null) {
            job.write(task.store);
        } else {
            end(job, ReceiptOutcome.FINISHED);
        }
    }

    /** Stores the result as the stream's last solution. */
    private void remember(Running ended, SolveStep.Result result) {
        StreamCache.Entry cached = task.cached(stream);
        String track = ended.job.follows() ? ended.job.id() : MembershipLogs.ONE_OFF;
        Membership membership = result.succession().membership();
        Stream.of(MembershipLogs.ONE_OFF, track)
                .distinct()
                .forEach(key -> cached.results.computeIfPresent(
                        key, (unused, last) -> last.next(ended.step.data().snapshot(), membership)));
        Assigner.resultIsFor(task.store, stream, result.last().version());
        if (track.equals(ended.track)) {
            task.tracks.append(stream, track, result.succession().changes(), membership, cached);
        } else {
            task.tracks.replace(stream, track, membership, cached);
        }
        task.cache(stream, cached);
        StreamHeader head = StreamHeader.read(task.store, stream);
        SolveStep.Data data = ended.step.data();
        Clustering clustering = result.clustering();
        Double phi = head.solved().phi();
        // Find may solve wide data without the graph that has a φ.
        boolean automatic = data.options().phi().isEmpty()
                && data.head().replacedAt() == head.replacedAt()
                && !(ended.job.request.getFind() && Wide.isPossible(head.dimension()));
        if (automatic && clustering != null && clustering.metrics().edges() > 0) {
            phi = clustering.options().phi().orElseThrow();
        }
        head.with(new StreamHeader.Solved(result.succession().nextClusterId(), phi, track))
                .write(task.store);
    }
}
