package dev.sluice.cluster;

import dev.sluice.groups.engine.Recipe;
import dev.sluice.neighbors.exact.GraphRule;
import dev.sluice.solve.sieve.Method;
import dev.sluice.solve.solver.Admm;
import dev.sluice.solve.solver.Ama;
import dev.sluice.solve.solver.Ssnal;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * How the graph is built and the problem solved. Immutable: each {@code with} method returns a changed copy, and throws
 * {@link IllegalArgumentException} for a value that makes no sense.
 */
public final class Options {
    /** The norm of the fusion penalty. */
    public enum Norm {
        L1,
        L2,
        LINF
    }

    /** The method for the full or the reduced problem. */
    public enum Solver {
        SSNAL,
        ADMM,
        AMA
    }

    /** Enhanced adaptive sieving, adaptive sieving, or neither. */
    public enum Sieve {
        EAS,
        AS,
        NONE
    }

    /** The sieve's dual recovery: accelerated sweeps, or the paper's Algorithm 3. */
    public enum Recovery {
        SWEEPS,
        NULLSPACE
    }

    /** How much an edge weighs. */
    public enum Weights {
        /** The paper's: exp(−φ·distance²). */
        GAUSSIAN,
        /** By how many neighbours its ends share, and how dense the data is there. φ sets only their unit. */
        ADAPTIVE
    }

    /** How far apart two points are. */
    public enum Metric {
        EUCLIDEAN,
        /** By direction alone: the points are scaled to length 1. */
        COSINE,
        /** A point is a latitude and a longitude in degrees, and becomes a place in space, in kilometres. */
        GEO
    }

    private static final Duration FOREVER = Duration.ofDays(36_500);

    private Metric metric = Metric.EUCLIDEAN;
    private Optional<Weights> weights = Optional.empty();
    private int neighbors = 10;
    private OptionalDouble phi = OptionalDouble.empty();
    private boolean connect;
    private Norm norm = Norm.L2;
    private double tolerance = 1e-6;
    private Solver solver = Solver.SSNAL;
    private Sieve sieve = Sieve.EAS;
    private Recovery recovery = Recovery.SWEEPS;
    private boolean exactNeighbors;
    private int minSize = 1;
    private int threads = Runtime.getRuntime().availableProcessors();
    private long iterationLimit = 1_000_000;
    private @Nullable Duration timeLimit;

    private Options() {}

    /** EAS around SSNAL, ℓ₂, a gap of 1e-6, 10 neighbours, φ from the data's scale, a connected graph, all cores. */
    public static Options defaults() {
        return new Options();
    }

    public Options withNeighbors(int count) {
        require(count >= 1, "neighbors must be at least 1", count);
        return changed(copy -> copy.neighbors = count);
    }

    /** Whether {@link Goal#find} compares all pairs even of much wide data. Every other search is always exact. */
    public Options withExactNeighbors(boolean value) {
        return changed(copy -> copy.exactNeighbors = value);
    }

    /** Without this they are adaptive for {@link Goal#find}, and Gaussian for every other goal. */
    public Options withWeights(Weights value) {
        return changed(copy -> copy.weights = Optional.of(value));
    }

    /** Fixes the weights at exp(−φ·distance²). The graph is then not connected unless {@link #withConnect} asks. */
    public Options withPhi(double value) {
        require(value >= 0 && Double.isFinite(value), "phi must be finite and at least 0", value);
        return changed(copy -> copy.phi = OptionalDouble.of(value + 0.0));
    }

    /** Whether a graph with an explicit φ is joined along a minimum spanning tree, as one without always is. */
    public Options withConnect(boolean value) {
        return changed(copy -> copy.connect = value);
    }

    public Options withMetric(Metric value) {
        return changed(copy -> copy.metric = Objects.requireNonNull(value));
    }

    public Options withNorm(Norm value) {
        return changed(copy -> copy.norm = Objects.requireNonNull(value));
    }

    /** The largest relative duality gap (F − D) / (F + D) that counts as optimal. */
    public Options withTolerance(double value) {
        require(value >= 1e-14 && value < 1, "tolerance must be at least 1e-14 and below 1", value);
        return changed(copy -> copy.tolerance = value);
    }

    public Options withSolver(Solver value) {
        return changed(copy -> copy.solver = Objects.requireNonNull(value));
    }

    public Options withSieve(Sieve value) {
        return changed(copy -> copy.sieve = Objects.requireNonNull(value));
    }

    public Options withRecovery(Recovery value) {
        return changed(copy -> copy.recovery = Objects.requireNonNull(value));
    }

    /** Clusters with fewer points are marked as noise and not counted. */
    public Options withMinSize(int points) {
        require(points >= 1, "minSize must be at least 1", points);
        return changed(copy -> copy.minSize = points);
    }

    public Options withThreads(int count) {
        require(count >= 1 && count <= 1024, "threads must be from 1 to 1024", count);
        return changed(copy -> copy.threads = count);
    }

    /** The most iterations for one λ: sweeps, Newton steps and steps of ADMM or AMA together. */
    public Options withIterationLimit(long count) {
        require(count >= 1, "iterationLimit must be at least 1", count);
        return changed(copy -> copy.iterationLimit = count);
    }

    /** The most compute time for one {@link Goal}, however many λ it takes. If even the graph takes longer, all points are one cluster. */
    public Options withTimeLimit(Duration limit) {
        require(!limit.isNegative() && !limit.isZero(), "timeLimit must be positive", limit);
        return changed(copy -> copy.timeLimit = limit);
    }

    public int neighbors() {
        return neighbors;
    }

    public Metric metric() {
        return metric;
    }

    public Optional<Weights> weights() {
        return weights;
    }

    public OptionalDouble phi() {
        return phi;
    }

    /** Whether the graph's components are joined. */
    public boolean connect() {
        return connect || phi.isEmpty();
    }

    public Norm norm() {
        return norm;
    }

    public double tolerance() {
        return tolerance;
    }

    public Solver solver() {
        return solver;
    }

    public Sieve sieve() {
        return sieve;
    }

    public Recovery recovery() {
        return recovery;
    }

    public int minSize() {
        return minSize;
    }

    public int threads() {
        return threads;
    }

    public long iterationLimit() {
        return iterationLimit;
    }

    public Optional<Duration> timeLimit() {
        return Optional.ofNullable(timeLimit);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Options that && values().equals(that.values());
    }

    @Override
    public int hashCode() {
        return values().hashCode();
    }

    @Override
    public String toString() {
        return "Options" + values();
    }

    private Map<String, Object> values() {
        Map<String, Object> values = new LinkedHashMap<>();
        values.put("metric", metric);
        values.put("neighbors", neighbors);
        weights.ifPresent(kind -> values.put("weights", kind));
        phi.ifPresent(value -> values.put("phi", value));
        values.put("connect", connect());
        values.put("norm", norm);
        values.put("tolerance", tolerance);
        values.put("solver", solver);
        values.put("sieve", sieve);
        values.put("recovery", recovery);
        if (exactNeighbors) {
            values.put("exactNeighbors", true);
        }
        values.put("minSize", minSize);
        values.put("threads", threads);
        values.put("iterationLimit", iterationLimit);
        timeLimit().ifPresent(limit -> values.put("timeLimit", limit));
        return values;
    }

    /** The time limit, or a century. */
    private long limitNanos() {
        return timeLimit()
                .filter(limit -> limit.compareTo(FOREVER) < 0)
                .orElse(FOREVER)
                .toNanos();
    }

    /** Whether single-precision sweeps do all the work on the full graph. */
    boolean sweepsSuffice() {
        Options usual = defaults();
        return norm == usual.norm
                && solver == usual.solver
                && sieve == usual.sieve
                && recovery == usual.recovery
                && tolerance >= usual.tolerance;
    }

    Recipe recipe() {
        return new Recipe(
                neighbors,
                phi,
                connect(),
                weights.map(Weights.ADAPTIVE::equals),
                exactNeighbors,
                dev.sluice.solve.problem.Norm.valueOf(norm.name()),
                this::method,
                minSize,
                threads,
                iterationLimit,
                limitNanos());
    }

    /** The options that give the rule's graph again. */
    Options giving(GraphRule rule) {
        return changed(copy -> {
            copy.connect = connect();
            copy.phi = rule.phi();
            copy.weights = Optional.of(rule.adaptive() ? Weights.ADAPTIVE : Weights.GAUSSIAN);
            copy.neighbors = rule.neighbors();
        });
    }

    private Method method() {
        return new Method(
                switch (solver) {
                    case SSNAL -> new Ssnal();
                    case ADMM -> new Admm();
                    case AMA -> new Ama();
                },
                switch (sieve) {
                    case EAS -> Method.Sieving.ENHANCED;
                    case AS -> Method.Sieving.PLAIN;
                    case NONE -> Method.Sieving.NONE;
                },
                recovery == Recovery.NULLSPACE,
                tolerance);
    }

    static void require(boolean holds, String rule, Object value) {
        if (!holds) {
            throw new IllegalArgumentException(rule + ", but is " + value);
        }
    }

    private Options changed(Consumer<Options> change) {
        Options copy = new Options();
        copy.neighbors = neighbors;
        copy.weights = weights;
        copy.metric = metric;
        copy.phi = phi;
        copy.connect = connect;
        copy.norm = norm;
        copy.tolerance = tolerance;
        copy.solver = solver;
        copy.sieve = sieve;
        copy.recovery = recovery;
        copy.exactNeighbors = exactNeighbors;
        copy.minSize = minSize;
        copy.threads = threads;
        copy.iterationLimit = iterationLimit;
        copy.timeLimit = timeLimit;
        change.accept(copy);
        return copy;
    }
}
