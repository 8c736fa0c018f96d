package dev.sluice.cluster;

import dev.sluice.compute.Parallel;
import dev.sluice.find.Grouping;
import dev.sluice.find.Scout;
import dev.sluice.flow.Budget;
import dev.sluice.flow.Workspace;
import dev.sluice.graph.Edges;
import dev.sluice.graph.GaussianWeights;
import dev.sluice.graph.Graph;
import dev.sluice.graph.Partition;
import dev.sluice.graph.Points;
import dev.sluice.graph.RowSet;
import dev.sluice.live.LiveSieve;
import dev.sluice.problem.Moments;
import dev.sluice.problem.Norm;
import dev.sluice.problem.Problem;
import dev.sluice.problem.Solution;
import dev.sluice.sieve.Method;
import dev.sluice.sieve.Outcome;
import dev.sluice.sieve.Round;
import dev.sluice.solver.Admm;
import dev.sluice.solver.Ama;
import dev.sluice.solver.Ssnal;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The solves for one {@link Goal}: they share a solver, its buffers and the time limit. */
final class GoalSolves {
    static final double LARGEST_LAMBDA = 1e100;

    /** Of a time limit, so that some is left for ranking and the certificate. */
    static final double SCOUTING_TIME = 0.6;

    private final WarmGraph model;
    private final Options options;
    private final Method method;
    private final Workspace workspace = new Workspace();
    private long nanosLeft;
    private Metrics metrics = new Metrics();
    private int components;

    GoalSolves(WarmGraph model, Options options) {
        this.model = model;
        this.options = options;
        nanosLeft = options.limitNanos();
        method = new Method(
                switch (options.solver()) {
                    case SSNAL -> new Ssnal();
                    case ADMM -> new Admm();
                    case AMA -> new Ama();
                },
                switch (options.sieve()) {
                    case EAS -> Method.Sieving.ENHANCED;
                    case AS -> Method.Sieving.PLAIN;
                    case NONE -> Method.Sieving.NONE;
                },
                options.recovery() == Options.Recovery.NULLSPACE,
                options.tolerance());
    }

    /** Three digits, so that a λ chosen here is easy to ask for again. */
    static double rounded(double lambda) {
        return new BigDecimal(Math.min(lambda, LARGEST_LAMBDA))
                .round(new MathContext(3))
                .doubleValue();
    }

    Options options() {
        return options;
    }

    WarmGraph model() {
        return model;
    }

    /** Does work that is no solve, within a share of the time that is left, and counts it toward the next result. */
    <T> T explore(double share, Function<Supplier<Budget>, T> work) {
        long began = System.nanoTime();
        long limit = (long) (share * (nanosLeft - model.graphNanos()));
        T result = work.apply(() -> new Budget(model.parallel(), workspace, options.iterationLimit(), began, limit));
        nanosLeft -= System.nanoTime() - began;
        metrics.startNanos += System.nanoTime() - began;
        return result;
    }

    /** The whole path, roughly. */
    Scout.Walk scout() {
        Scout.Walk walk = model.findMemory.walk;
        if (walk == null || !walk.complete()) {
            Graph graph = model.graph();
            walk = explore(
                    SCOUTING_TIME,
                    budgets -> Scout.walk(graph, Norm.valueOf(options.norm().name()), budgets));
            model.findMemory.walk = walk;
        }
        return walk;
    }

    double typicalLambda() {
        return model.path().problem(0).typicalLambda();
    }

    boolean mayGoOn() {
        return nanosLeft > 0;
    }

    /** Whether no larger λ should be tried: all that can fuse has, or the time is up. */
    boolean isLast(SolvedLambda trial) {
        if (components == 0) {
            // Edges far lighter than the weak ones would need a λ at which nothing else is left to see.
            double heaviest =
                    Arrays.stream(model.graph().edges().weight()).max().orElse(1);
            components = model.graph()
                    .edges()
                    .components(Math.max(Double.MIN_NORMAL, Math.min(GaussianWeights.WEAK_WEIGHT, 1e-12 * heaviest)))
                    .count();
        }
        return trial.groups() <= components || trial.lambda() >= LARGEST_LAMBDA || !mayGoOn();
    }

    SolvedLambda solve(double lambda) {
        return solve(lambda, options.tolerance());
    }

    /** Aims at a tolerance that may be tighter than the one that decides the status. */
    SolvedLambda solve(double lambda, double tolerance) {
        Method aimed = method.withTolerance(tolerance);
        Optional<SolvedLambda> local = model.liveFor(lambda, aimed).flatMap(live -> solveLocally(live, lambda, aimed));
        if (local.isPresent()) {
            return local.get();
        }
        Graph graph = model.graph();
        Budget budget = budget();
        long began = System.nanoTime();
        Outcome outcome = model.path().algorithm4(lambda, aimed, budget);
        Solution solution = outcome.solution();
        Status status;
        if (solution.meets(options.tolerance())) {
            status = Status.OPTIMAL;
        } else if (budget.iterationsLeft() == 0) {
            status = Status.ITERATION_LIMIT;
        } else {
            status = budget.outOfTime() ? Status.TIME_LIMIT : Status.NUMERICAL_ERROR;
        }
        nanosLeft -= System.nanoTime() - began;
        count(
                budget,
                outcome.warm(),
                outcome.rounds(),
                graph.nodes().count(),
                graph.edges().count());
        metrics.recoveryPasses += outcome.recoveryPasses();
        metrics.startNanos += outcome.startNanos();
        metrics.reducedNanos += outcome.reducedNanos();
        metrics.recoveryNanos += outcome.recoveryNanos();
        return SolvedLambda.of(
                lambda,
                status,
                model.rows(),
                solution.clusters().labels(),
                solution.centroids(),
                solution.objective(),
                solution.gap());
    }

    private Optional<SolvedLambda> solveLocally(LiveSieve live, double lambda, Method aimed) {
        Budget budget = budget();
        long began = System.nanoTime();
        Optional<LiveSieve.Result> result = live.solve(aimed, budget);
        Optional<SolvedLambda> trial = result.map(found -> new SolvedLambda(
                lambda,
                Status.OPTIMAL,
                model.rows(),
                found.labels(),
                found.centroids(),
                found.objective(),
                found.gap(),
                found.sizes()));
        long reduced = result.map(LiveSieve.Result::reducedNanos).orElse(0L);
        nanosLeft -= System.nanoTime() - began;
        count(
                budget,
                true,
                result.map(LiveSieve.Result::rounds).orElse(List.of()),
                live.graph().nodeCount(),
                live.graph().edges().count());
        metrics.recoveryPasses += result.map(LiveSieve.Result::passes).orElse(0.0);
        metrics.reducedNanos += reduced;
        metrics.recoveryNanos += System.nanoTime() - began - reduced;
        return trial;
    }

    /** For one solve. The time that the graph has taken counts first. */
    private Budget budget() {
        long graphNanos = model.takeGraphNanos();
        nanosLeft -= graphNanos;
        metrics.graphNanos += graphNanos;
        return new Budget(model.parallel(), workspace, options.iterationLimit(), System.nanoTime(), nanosLeft);
    }

    /** For a time limit that left no graph: one cluster has the same objective on any graph, and Z = 0 bounds it by 0. */
    Clustering withoutGraph(double lambda) {
        RowSet rows = model.rows().flat();
        Points points = rows.points();
        Edges none = Edges.merge(points.count(), new int[0], new int[0], new double[0])
                .edges();
        Problem problem = new Problem(
                points,
                IntStream.range(0, rows.count()).mapToDouble(rows::weight).toArray(),
                none,
                Norm.L2,
                lambda,
                0);
        Moments all = Moments.of(problem, Partition.whole(rows.count()), Parallel.SERIAL);
        count(budget(), false, List.of(new Round(1, 0, 0, 0)), rows.count(), 0);
        return publish(
                SolvedLambda.of(
                        lambda,
                        Status.TIME_LIMIT,
                        model.rows(),
                        new int[rows.nodes().count()],
                        all.means(),
                        all.totalScatter(),
                        all.totalScatter()),
                "the time limit ended the search for neighbours, so all points are one cluster");
    }

    /** Makes a result of the trial, with all the work since the last result. */
    Clustering publish(SolvedLambda trial, @Nullable String warning) {
        return publish(trial, null, List.of(), warning == null ? List.of() : List.of(warning));
    }

    Clustering publish(
            SolvedLambda trial,
            @Nullable Grouping grouping,
            List<Clustering.Alternative> alternatives,
            List<String> more) {
        List<String> warnings = new ArrayList<>(model.warnings());
        warnings.addAll(more);
        Metrics spent = metrics;
        metrics = new Metrics();
        return new Clustering(
                trial,
                grouping == null ? Clusters.of(trial, options.minSize()) : Clusters.of(trial, grouping),
                alternatives,
                model.resolve(options),
                spent,
                warnings);
    }

    private void count(Budget budget, boolean warm, List<Round> rounds, int nodes, int edges) {
        metrics.warmStart = metrics.solves++ == 0 ? warm : metrics.warmStart;
        metrics.rounds = rounds.stream()
                .map(round -> new Metrics.Round(round.nodes(), round.edges(), round.fusedEdges(), round.violations()))
                .toList();
        metrics.nodes = nodes;
        metrics.edges = edges;
        metrics.iterations += budget.iterations();
        metrics.newtonSteps += budget.newtonSteps();
        metrics.cgSteps += budget.cgSteps();
    }
}
