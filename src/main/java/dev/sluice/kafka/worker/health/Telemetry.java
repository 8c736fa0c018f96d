package dev.sluice.kafka.worker.health;

import dev.sluice.cluster.Clustering;
import dev.sluice.cluster.Metrics;
import dev.sluice.cluster.Status;
import dev.sluice.core.compute.VectorApi;
import dev.sluice.kafka.worker.input.Rejection;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.ReceiptOutcome;
import dev.sluice.wire.ReceiptSubject;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Timer;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/** The {@code sluice_*} metrics. Every series exists from the start, and no label comes from a message. */
public final class Telemetry {
    private static final double[] SECONDS = {0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300, 1800
    };

    public final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    public final AtomicInteger queued = new AtomicInteger();
    public final AtomicInteger waitingForRegistry = new AtomicInteger();

    public final AtomicInteger stateReplicas = new AtomicInteger();
    private final Timer solveTime = timer("sluice.solve", "Compute time for one result");
    private final Timer queueWait = timer("sluice.queue.wait", "Time that work waited for a solver thread");
    private final Timer latency =
            timer("sluice.end.to.end", "From a request, or a followed version, to its last result");
    private final DistributionSummary rounds =
            summary("sluice.sieve.rounds", "Sieving rounds for one result", 1, 2, 3, 5, 8, 13, 21);
    private final DistributionSummary reduction = summary(
            "sluice.sieve.reduction.ratio",
            "The last reduced problem's share of the nodes",
            0.001,
            0.01,
            0.03,
            0.1,
            0.3,
            1);
    private final DistributionSummary gap =
            summary("sluice.duality.gap", "Relative duality gap", 1e-12, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-2, 1);
    private final Counter deadLetters = counter("sluice.dead.letters", "Messages that could not be used");
    private final Counter points = counter("sluice.points", "Points in applied batches");

    public Telemetry() {
        gauge("sluice.queue.depth", "Requests with work to do, running or waiting", queued::get);
        gauge("sluice.registry.waiting", "Messages held back for the schema registry", waitingForRegistry::get);
        gauge(
                "sluice.state.replicas",
                "The fewest copies of any part of the changelogs; 0 until that is known",
                stateReplicas::get);
        gauge("sluice.vector.kernels", "1 with the vector kernels, 0 on scalar code", () -> VectorApi.PRESENT ? 1 : 0);
        for (Status status : Status.values()) {
            solves(status, true);
            solves(status, false);
        }
        for (Rejection.Code code : Rejection.Code.values()) {
            rejections(code.name());
        }
        List.of("done", "cancelled", "failed").forEach(this::reviews);
        receipts(ReceiptSubject.BATCH, ReceiptOutcome.APPLIED);
        receipts(ReceiptSubject.BATCH, ReceiptOutcome.REJECTED);
        receipts(ReceiptSubject.REQUEST, ReceiptOutcome.FINISHED);
        receipts(ReceiptSubject.REQUEST, ReceiptOutcome.CANCELLED);
        receipts(ReceiptSubject.REQUEST, ReceiptOutcome.REJECTED);
    }

    public void gauge(String name, String description, Supplier<Number> value) {
        Gauge.builder(name, value).description(description).register(registry);
    }

    public void solved(Clustering clustering) {
        Metrics metrics = clustering.metrics();
        solves(clustering.status(), metrics.warmStart()).increment();
        solveTime.record(Duration.ofNanos((long) (1e9 * metrics.seconds())));
        rounds.record(metrics.rounds().size());
        reduction.record(metrics.rounds().get(metrics.rounds().size() - 1).nodes() / (double) metrics.nodes());
        gap.record(clustering.gap());
    }

    public void waited(Duration time) {
        queueWait.record(time);
    }

    public void answered(Duration time) {
        latency.record(time);
    }

    public void count(Receipt receipt) {
        receipts(receipt.getSubject(), receipt.getOutcome()).increment();
        if (receipt.getCode() != null) {
            rejections(receipt.getCode()).increment();
        }
    }

    public void countReview(String outcome) {
        reviews(outcome).increment();
    }

    public void countDeadLetter() {
        deadLetters.increment();
    }

    public void countPoints(int count) {
        points.increment(count);
    }

    private Counter solves(Status status, boolean warm) {
        return counter("sluice.results", "Results", "status", status.name(), "start", warm ? "warm" : "cold");
    }

    private Counter reviews(String outcome) {
        return counter("sluice.reviews", "Reviews of followed groups that have ended", "outcome", outcome);
    }

    private Counter rejections(String code) {
        return counter("sluice.rejections", "Rejected batches and requests", "code", code);
    }

    private Counter receipts(ReceiptSubject subject, ReceiptOutcome outcome) {
        return counter("sluice.receipts", "Receipts", "subject", subject.name(), "outcome", outcome.name());
    }

    private Counter counter(String name, String description, String... tags) {
        return Counter.builder(name).description(description).tags(tags).register(registry);
    }

    private Timer timer(String name, String description) {
        Duration[] buckets = Arrays.stream(SECONDS)
                .mapToObj(seconds -> Duration.ofMillis(Math.round(1000 * seconds)))
                .toArray(Duration[]::new);
        return Timer.builder(name)
                .description(description)
                .serviceLevelObjectives(buckets)
                .register(registry);
    }

    private DistributionSummary summary(String name, String description, double... buckets) {
        return DistributionSummary.builder(name)
                .description(description)
                .serviceLevelObjectives(buckets)
                .register(registry);
    }
}
