package dev.sluice.groups.engine;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Points;
import dev.sluice.core.graph.RowChange;
import dev.sluice.groups.track.Follower;
import dev.sluice.groups.track.Verdict;
import dev.sluice.neighbors.embedding.WideGraph;
import dev.sluice.neighbors.embedding.WideLists;
import dev.sluice.neighbors.exact.GraphRule;
import dev.sluice.neighbors.exact.NeighborGraph;
import dev.sluice.neighbors.incremental.LiveGraph;
import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.dual.Workspace;
import dev.sluice.solve.incremental.LiveSieve;
import dev.sluice.solve.sieve.Ending;
import dev.sluice.solve.sieve.Method;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A {@link Follower} that was built from a {@link Look}, with what its answers need beside it. One thread at a time may use it. */
final class Track {
    final Follower follower;
    final Verdict verdict;
    private final double lambda;
    private final @Nullable GraphRule rule;
    private final List<Answer.Other> alternatives;
    private final boolean wide;
    private final Workspace workspace = new Workspace();
    private Means means = new Means();
    private Parallel parallel = Parallel.SERIAL;
    /** That of the problem as it stands, until it changes. */
    private @Nullable Certificate certificate;

    private record Certificate(Ending ending, double objective, double gap) {}

    /** The work of the look and of this goes on in the given count. */
    Track(Look look, NeighborGraph graph, Verdict verdict, Recipe recipe, Work work) {
        this.verdict = verdict;
        long began = System.nanoTime();
        lambda = look.found().trial().lambda();
        rule = look.graphRule();
        alternatives = look.found().alternatives().stream()
                .filter(other -> other.clusters() != verdict.count())
                .toList();
        WideGraph reduced = look.wide();
        wide = reduced != null;
        Parallel threads = new Parallel(recipe.threads());
        NeighborGraph leaned = graph.leaning(verdict.groupOfNode(), threads);
        WarmGraph model = WarmGraph.of(leaned, recipe, began);
        model.path()
                .restartFrom(look.found()
                        .answer()
                        .level()
                        .clusters()
                        .intersect(WarmGraph.partitionOf(verdict.groupOfNode())));
        SolvedLambda solved = new GoalSolves(model, recipe, work).solve(lambda);
        certificate = new Certificate(solved.ending(), solved.objective(), solved.gap());
        WideLists lists = reduced == null ? null : new WideLists(reduced, leaned, Follower.ROOM, threads);
        LiveGraph live = lists == null ? new LiveGraph(leaned, Follower.ROOM) : new LiveGraph(leaned, lists);
        follower = new Follower(
                new LiveSieve(
                        live,
                        recipe.norm(),
                        lambda,
                        model.path().solution().orElseThrow(),
                        model.path().dual()),
                lists,
                verdict.groupOfNode(),
                verdict.count(),
                look.rule().leastGroup(),
                look.count() > 0);
    }

    /** Returns false, with nothing changed, if the change is too large to be made in place. */
    boolean take(RowChange change, Recipe recipe) {
        if (!canSolve(recipe.method().get()) || !follower.sieve().graph().canTake(change)) {
            return false;
        }
        certificate = null;
        means = change.moved().length > 0 ? new Means() : means;
        follower.apply(change);
        return true;
    }

    /** Empty if local work does not reach the tolerance, and this is then of no further use. */
    Optional<Follower.Shown> solve(Recipe recipe, Work work) {
        Method method = recipe.method().get().leavingDoubts();
        if (canSolve(method) && (certificate == null || certificate.ending == Ending.OPTIMAL)) {
            long began = System.nanoTime();
            follower.prepare();
            long prepared = System.nanoTime();
            work.graphNanos += prepared - began;
            parallel = parallel.threads() == recipe.threads() ? parallel : new Parallel(recipe.threads());
            Budget budget = new Budget(parallel, workspace, recipe.iterationLimit(), prepared, recipe.limitNanos());
            Optional<LiveSieve.Result> result = follower.sieve().solve(method, budget);
            work.count(budget, follower.sieve(), result, System.nanoTime() - prepared);
            certificate = result.map(found -> new Certificate(Ending.OPTIMAL, found.objective(), found.gap()))
                    .orElse(null);
        }
        return certificate == null ? Optional.empty() : Optional.of(follower.regroup());
    }

    Answer answer(Follower.Shown shown, DataRows rows, Work work) {
        Certificate proof = Objects.requireNonNull(certificate);
        work.warmStart = true;
        work.exactNeighbors = !wide;
        Points centroids = wide ? means.of(shown.labels(), shown.keys(), rows) : shown.cores();
        return new Answer(
                lambda,
                proof.ending,
                proof.objective,
                proof.gap,
                new Clusters(shown.labels(), centroids, shown.attached()),
                alternatives,
                rule,
                work,
                List.of(),
                rows.points()::points);
    }

    private boolean canSolve(Method method) {
        return follower.sieve().canSolve(lambda, method);
    }
}
