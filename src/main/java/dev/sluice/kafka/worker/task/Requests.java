package dev.sluice.kafka.worker.task;

import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.dataset.Membership;
import dev.sluice.kafka.dataset.Succession;
import dev.sluice.kafka.worker.input.Rejection;
import dev.sluice.kafka.worker.input.Validation;
import dev.sluice.kafka.worker.shared.RecordLimits;
import dev.sluice.kafka.worker.state.InternalTopics;
import dev.sluice.kafka.worker.state.Key;
import dev.sluice.kafka.worker.state.StreamCache;
import dev.sluice.kafka.worker.state.StreamHeader;
import dev.sluice.wire.LambdaRequest;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.ReceiptOutcome;
import dev.sluice.wire.ReceiptSubject;
import dev.sluice.wire.RequestAction;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** Admits a task's requests to their streams' {@link RequestQueue}s, and keeps the lanes moving. */
final class Requests {
    private final PartitionState task;
    private final Settings settings;
    private final Map<String, RequestQueue> lanes = new HashMap<>();
    /** The lanes that may have something to do. Idle standing requests cost nothing. */
    private final Set<String> active = new LinkedHashSet<>();

    private final Loader loader;
    private final Assigner assigner;
    private final Questions questions;
    private final Tenure tenure;
    private long arrivals;
    private int ticks;
    private int due;

    Requests(PartitionState task, Loader loader) {
        this.loader = loader;
        this.task = task;
        settings = task.services.settings();
        questions = new Questions(task, this::standing, this::namedTrack);
        assigner = new Assigner(task, questions, loader);
        tenure = new Tenure(task);
        task.store.scan(Key.Kind.JOB.key(), Job.Stored.class).stream()
                .sorted(Comparator.comparingLong(Job.Stored::arrival))
                .map(Job::of)
                .forEach(this::enqueue);
    }

    void accept(LambdaRequest request, long sentAt) {
        String stream = request.getStreamId();
        String id = request.getRequestId();
        RequestQueue lane = lanes.get(stream);
        Job known = lane == null ? null : lane.jobs.get(id);
        if (lane != null && known != null) {
            if (request.getAction() == RequestAction.CANCEL) {
                lane.end(known, ReceiptOutcome.CANCELLED);
                active.add(stream);
            }
            return;
        }
        if (assigner.has(stream, id)
                || task.receipts.outcome(stream, ReceiptSubject.REQUEST, id).isPresent()) {
            return;
        }
        try {
            if (!request.getAssign().isEmpty()) {
                assigner.accept(request);
                return;
            }
            if (!request.getNames().isEmpty()) {
                editNames(request);
                return;
            }
            if (Questions.isOne(request)) {
                questions.answer(request);
                return;
            }
            switch (request.getAction()) {
                case ONCE, FOLLOW -> admit(request, sentAt);
                case SNAPSHOT -> snapshot(stream, id);
                case CANCEL -> {
                    // It may have overtaken its request, which the receipt now keeps out.
                    Receipt receipt = Receipts.of(stream, ReceiptSubject.REQUEST, id, ReceiptOutcome.CANCELLED);
                    receipt.setCause("no request with this id was pending");
                    task.receipts.send(receipt);
                }
            }
        } catch (Rejection rejection) {
            task.receipts.send(Receipts.rejected(stream, ReceiptSubject.REQUEST, id, rejection));
        }
    }

    void batchEnded(String stream, String batch, boolean applied) {
        RequestQueue lane = lanes.get(stream);
        if (lane == null) {
            return;
        }
        for (Job job : List.copyOf(lane.jobs.values())) {
            if (!job.isDue(lane.version)) {
                job.dueSince = task.outbox.now();
            }
            if (job.waitsForBatch && batch.equals(job.request.getAfterBatch())) {
                if (applied) {
                    job.waitsForBatch = false;
                    job.write(task.store);
                } else {
                    lane.reject(job, afterBatchFailed(batch, "was rejected"));
                }
            }
        }
        lane.version = StreamHeader.read(task.store, stream).version();
        active.add(stream);
    }

    /**
     * Ends the stream's requests, but for those that wait for a batch of which nothing has come. They have overtaken it and
     * the deletion, on the other topic, and are meant for the stream's next life.
     */
    void streamDeleted(String stream, Rejection rejection, Predicate<String> hasBegun) {
        RequestQueue lane = lanes.get(stream);
        if (lane == null) {
            return;
        }
        for (Job job : List.copyOf(lane.jobs.values())) {
            if (!job.waitsForBatch || hasBegun.test(String.valueOf(job.request.getAfterBatch()))) {
                lane.reject(job, rejection);
            }
        }
    }

    /** One tick. The first two only count a crash and let the new owner be committed, in case a solve kills this process. */
    void advance() {
        if (ticks < 2) {
            if (ticks++ == 0 && !lanes.isEmpty()) {
                if (tenure.followsCrash()) {
                    lanes.values().forEach(this::countAttempt);
                }
                tenure.claim();
                task.outbox.context().commit();
            }
            return;
        }
        tenure.leaveIfAsked();
        assigner.advance();
        int total = 0;
        for (String stream : List.copyOf(active)) {
            RequestQueue lane = lanes.get(stream);
            if (lane != null) {
                lane.advance();
                total += lane.due();
            }
            if (lane == null || !lane.isBusy()) {
                active.remove(stream);
                lanes.computeIfPresent(stream, (unused, idle) -> idle.jobs.isEmpty() ? null : idle);
            }
        }
        setDue(total);
    }

    /** A batch that is deferred is not late. */
    void expireOverdue(Predicate<String> deferred) {
        long now = task.outbox.now();
        lanes.forEach((stream, lane) -> {
            for (Job job : List.copyOf(lane.jobs.values())) {
                if (job.waitsForBatch
                        && !deferred.test(stream)
                        && job.deadline <= now
                        && task.services.catchUp().hasReached(job.deadline)) {
                    String how = "was not applied within " + Setting.AFTER_BATCH_TIMEOUT_SECONDS.key();
                    lane.reject(job, afterBatchFailed(String.valueOf(job.request.getAfterBatch()), how));
                    active.add(stream);
                }
            }
        });
    }

    /** Stops the solves. The jobs stay in the store for the task's next owner. */
    void abandon() {
        lanes.values().forEach(RequestQueue::abandon);
        tenure.close();
        setDue(0);
    }

    private void admit(LambdaRequest request, long sentAt) {
        Validation.request(settings, request);
        String stream = request.getStreamId();
        RequestQueue lane = lanes.get(stream);
        if (lane == null) {
            Rejection.checkLimit(
                    settings, Setting.MAX_STREAMS, lanes.size() + 1, "the number of streams with requests");
        } else {
            Rejection.checkLimit(
                    settings, Setting.MAX_QUEUED_REQUESTS, lane.jobs.size() + 1, "the stream's number of requests");
        }
        task.checkRoomToWait("the request");
        Job job = new Job(request, sentAt, arrivals);
        String changelog = new InternalTopics(task.services.topics()).state();
        long bytes = job.storedBytes();
        if (!task.services.limits().takes(changelog, bytes)) {
            throw new Rejection(Rejection.Code.TOO_LARGE, RecordLimits.advice("the request", bytes, changelog));
        }
        String batch = request.getAfterBatch();
        if (batch != null) {
            Optional<ReceiptOutcome> outcome = task.receipts.outcome(stream, ReceiptSubject.BATCH, batch);
            if (outcome.equals(Optional.of(ReceiptOutcome.REJECTED))) {
                throw afterBatchFailed(batch, "was rejected");
            }
            job.waitsForBatch = outcome.isEmpty();
        }
        job.write(task.store);
        tenure.claim();
        enqueue(job);
        if (job.follows() && request.getBasis() != null) {
            RequestQueue queue = Objects.requireNonNull(lanes.get(stream));
            queue.takeOver(
                    job,
                    standing(stream).stream()
                            .filter(other -> !other.equals(job) && other.id().equals(request.getBasis()))
                            .findAny()
                            .orElse(null));
        }
    }

    private void editNames(LambdaRequest request) {
        String stream = request.getStreamId();
        Questions.checkAlone(request, "names");
        Questions.checkCount(request, "names", request.getNames().size(), "edits");
        loader.dropPoints(stream);
        new Naming(task, stream).edit(request.getNames(), namedTrack(stream));
        task.receipts.send(
                Receipts.of(stream, ReceiptSubject.REQUEST, request.getRequestId(), ReceiptOutcome.FINISHED));
        batchEnded(stream, "", true);
    }

    /** The track whose clusters are named. */
    private String namedTrack(String stream) {
        return Optional.ofNullable(lanes.get(stream))
                .flatMap(RequestQueue::leader)
                .filter(Job::hasTrack)
                .map(Job::id)
                .orElseGet(() -> StreamHeader.read(task.store, stream).solved().lastTrack());
    }

    private void enqueue(Job job) {
        job.deadline = task.outbox.now() + 1000L * settings.number(Setting.AFTER_BATCH_TIMEOUT_SECONDS);
        arrivals = job.arrival + 1;
        task.countWaiting(job.bytes());
        lanes.computeIfAbsent(job.stream(), stream -> new RequestQueue(task, loader, stream))
                .jobs
                .put(job.id(), job);
        active.add(job.stream());
    }

    private void countAttempt(RequestQueue lane) {
        Job job = lane.next();
        if (job == null) {
            return;
        }
        if (++job.attempts > settings.number(Setting.MAX_SOLVE_ATTEMPTS)) {
            String cause =
                    "workers crashed during this solve more often than " + Setting.MAX_SOLVE_ATTEMPTS.key() + " allows";
            lane.reject(job, new Rejection(Rejection.Code.SOLVE_FAILED, cause));
        } else {
            job.write(task.store);
        }
    }

    private List<Job> standing(String stream) {
        RequestQueue lane = lanes.get(stream);
        return lane == null
                ? List.of()
                : lane.jobs.values().stream().filter(Job::follows).toList();
    }

    private void snapshot(String stream, String id) {
        List<Job> standing = standing(stream);
        if (standing.isEmpty()) {
            throw new Rejection(Rejection.Code.NOT_FOLLOWED, "the stream has no standing request");
        }
        StreamCache.Entry cached = task.cached(stream);
        List<Outgoing> messages = new ArrayList<>();
        for (Job job : standing) {
            Membership membership = task.tracks.read(stream, job.id(), cached);
            messages.addAll(new ResultMessages(task.services, stream, job.id(), job.last)
                    .update(job.results, Succession.births(membership), membership.all(), true, id));
        }
        task.cache(stream, cached);
        task.services.checkSizes(stream, messages);
        messages.forEach(message -> task.outbox.send(stream, message));
        Receipt receipt = Receipts.of(stream, ReceiptSubject.REQUEST, id, ReceiptOutcome.FINISHED);
        receipt.setResults(standing.size());
        task.receipts.send(receipt);
    }

    private void setDue(int count) {
        task.services.telemetry().queued.addAndGet(count - due);
        due = count;
    }

    private static Rejection afterBatchFailed(String batch, String how) {
        return new Rejection(Rejection.Code.AFTER_BATCH_FAILED, "afterBatch " + Rejection.quote(batch) + " " + how);
    }
}
