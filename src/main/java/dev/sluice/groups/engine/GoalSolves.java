package dev.sluice.groups.engine;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.GaussianWeights;
import dev.sluice.core.graph.Graph;
import dev.sluice.core.graph.Partition;
import dev.sluice.core.graph.Points;
import dev.sluice.core.graph.RowSet;
import dev.sluice.groups.select.Scout;
import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.dual.Workspace;
import dev.sluice.solve.incremental.LiveSieve;
import dev.sluice.solve.problem.Moments;
import dev.sluice.solve.problem.Norm;
import dev.sluice.solve.problem.Problem;
import dev.sluice.solve.problem.Solution;
import dev.sluice.solve.sieve.Ending;
import dev.sluice.solve.sieve.Method;
import dev.sluice.solve.sieve.Outcome;
import dev.sluice.solve.sieve.Round;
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

/** The solves for one goal: they share a solver, its buffers and the time limit. */
public final class GoalSolves {
    public static final double LARGEST_LAMBDA = 1e100;

    /** Of a time limit, so that some is left for ranking and the certificate. */
    static final double SCOUTING_TIME = 0.6;

    /** A graph of up to so many nodes is scouted from its single nodes. */
    private static final int FINELY_SCOUTED = 20_000;

    private final WarmGraph model;
    private final Recipe recipe;
    private final Method method;
    private final Workspace workspace = new Workspace();
    private long nanosLeft;
    private Work work;
    private int components;

    GoalSolves(WarmGraph model, Recipe recipe) {
        this(model, recipe, new Work());
    }

    /** Its work is added to the given. */
    GoalSolves(WarmGraph model, Recipe recipe, Work work) {
        this.work = work;
        this.model = model;
        this.recipe = recipe;
        nanosLeft = recipe.limitNanos();
        method = recipe.method().get();
    }

    /** Three digits, so that a λ chosen here is easy to ask for again. */
    static double rounded(double lambda) {
        return new BigDecimal(Math.min(lambda, LARGEST_LAMBDA))
                .round(new MathContext(3))
                .doubleValue();
    }

    Recipe recipe() {
        return recipe;
    }

    double tolerance() {
        return method.tolerance();
    }

    WarmGraph model() {
        return model;
    }

    /** Does work that is no solve, within a share of the time that is left, and counts it toward the next result. */
    <T> T explore(double share, Function<Supplier<Budget>, T> task) {
        long began = System.nanoTime();
        long limit = (long) (share * (nanosLeft - model.graphNanos()));
        T result = task.apply(() -> new Budget(model.parallel(), workspace, recipe.iterationLimit(), began, limit));
        nanosLeft -= System.nanoTime() - began;
        work.startNanos += System.nanoTime() - began;
        return result;
    }

    /** The whole path, roughly. */
    Scout.Walk scout() {
        return scout(Math.max(FINELY_SCOUTED, model.graph().nodes().count() / 16));
    }

    /** From a first level of at most so many clusters. */
    Scout.Walk scout(int mostClusters) {
        Scout.Walk walk = model.walk;
        if (walk == null || !walk.complete() || walk.mostNodes() != mostClusters) {
            Graph graph = model.graph();
            walk = explore(SCOUTING_TIME, budgets -> Scout.walk(graph, recipe.norm(), mostClusters, budgets));
            model.walk = walk;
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
        return solve(lambda, tolerance());
    }

    /** Aims at a tolerance that may be tighter than the one that decides the status. */
    SolvedLambda solve(double lambda, double tolerance) {
        return solve(model, lambda, tolerance);
    }

    /** On this model, or on another of the same nodes. */
    SolvedLambda solve(WarmGraph model, double lambda, double tolerance) {
        Method aimed = method.withTolerance(tolerance);
        Optional<SolvedLambda> local = model.liveFor(lambda, aimed).flatMap(live -> solveLocally(live, lambda, aimed));
        if (local.isPresent()) {
            return local.get();
        }
        Graph graph = model.graph();
        Budget budget = budget(model);
        long began = System.nanoTime();
        Outcome outcome = model.path().algorithm4(lambda, aimed, budget);
        Solution solution = outcome.solution();
        Ending ending;
        if (solution.meets(tolerance())) {
            ending = Ending.OPTIMAL;
        } else if (budget.iterationsLeft() == 0) {
            ending = Ending.ITERATION_LIMIT;
        } else {
            ending = budget.outOfTime() ? Ending.TIME_LIMIT : Ending.NUMERICAL_ERROR;
        }
        nanosLeft -= System.nanoTime() - began;
        work.count(
                budget,
                outcome.warm(),
                outcome.rounds(),
                graph.nodes().count(),
                graph.edges().count());
        work.recoveryPasses += outcome.recoveryPasses();
        work.startNanos += outcome.startNanos();
        work.reducedNanos += outcome.reducedNanos();
        work.recoveryNanos += outcome.recoveryNanos();
        return SolvedLambda.of(
                lambda,
                ending,
                model.rows(),
                solution.clusters().labels(),
                solution.centroids(),
                solution.objective(),
                solution.gap());
    }

    private Optional<SolvedLambda> solveLocally(LiveSieve live, double lambda, Method aimed) {
        Budget budget = budget(model);
        long began = System.nanoTime();
        Optional<LiveSieve.Result> result = live.solve(aimed, budget);
        Optional<SolvedLambda> trial = result.map(found -> {
            LiveSieve.Clusters clusters = live.clusters();
            return new SolvedLambda(
                    lambda,
                    Ending.OPTIMAL,
                    model.rows(),
                    clusters.labels(),
                    clusters.centroids(),
                    found.objective(),
                    found.gap(),
                    clusters.sizes());
        });
        nanosLeft -= System.nanoTime() - began;
        work.count(budget, live, result, System.nanoTime() - began);
        return trial;
    }

    /** For one solve. The time that the graph has taken counts first. */
    private Budget budget(WarmGraph model) {
        long graphNanos = model.takeGraphNanos();
        nanosLeft -= graphNanos;
        work.graphNanos += graphNanos;
        return new Budget(model.parallel(), workspace, recipe.iterationLimit(), System.nanoTime(), nanosLeft);
    }

    /** For a time limit that left no graph: one cluster has the same objective on any graph, and Z = 0 bounds it by 0. */
    Answer withoutGraph(double lambda) {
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
        work.count(budget(model), false, List.of(new Round(1, 0, 0, 0)), rows.count(), 0);
        return publish(
                SolvedLambda.of(
                        lambda,
                        Ending.TIME_LIMIT,
                        model.rows(),
                        new int[rows.nodes().count()],
                        all.means(),
                        all.totalScatter(),
                        all.totalScatter()),
                "the time limit ended the search for neighbours, so all points are one cluster");
    }

    /** Makes a result of the trial, with all the work since the last result. */
    Answer publish(SolvedLambda trial, @Nullable String warning) {
        return publish(
                trial,
                Clusters.of(trial, recipe.minSize()),
                List.of(),
                warning == null ? List.of() : List.of(warning),
                trial.rows()::points);
    }

    Answer publish(
            SolvedLambda trial,
            Clusters clusters,
            List<Answer.Other> alternatives,
            List<String> more,
            Supplier<Points> rows) {
        List<String> warnings = new ArrayList<>(model.warnings());
        warnings.addAll(more);
        return new Answer(
                trial.lambda(),
                trial.ending(),
                trial.objective(),
                trial.gap(),
                clusters,
                alternatives,
                model.ruleUsed(),
                takeWork(),
                warnings,
                rows);
    }

    Work work() {
        return work;
    }

    Work takeWork() {
        Work spent = work;
        work = new Work();
        return spent;
    }
}
