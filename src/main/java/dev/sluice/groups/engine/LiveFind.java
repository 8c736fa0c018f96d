package dev.sluice.groups.engine;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Points;
import dev.sluice.core.graph.RowChange;
import dev.sluice.groups.select.Grouping;
import dev.sluice.groups.track.Followed;
import dev.sluice.groups.track.Follower;
import dev.sluice.groups.track.Regrouping;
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
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A {@link Follower} that was built from a {@link ColdFind}, with what its answers need beside it. One thread at a time may use it. */
final class LiveFind {
    final Follower follower;
    /** By node, the followed groups that it started from, and what became of them. */
    final int[] reviewed;

    final Regrouping regrouping;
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

    /** Its work is added to the given. */
    private LiveFind(
            ColdFind cold, NeighborGraph graph, int[] reviewed, Regrouping regrouping, Recipe recipe, Work work) {
        this.reviewed = reviewed;
        this.regrouping = regrouping;
        long began = System.nanoTime();
        lambda = cold.found().trial().lambda();
        rule = cold.graphRule();
        alternatives = cold.found().alternatives().stream()
                .filter(other -> other.clusters() != regrouping.count())
                .toList();
        WideGraph reduced = cold.wide();
        wide = reduced != null;
        Parallel threads = new Parallel(recipe.threads());
        NeighborGraph biased = graph.biased(regrouping.groupOfNode(), threads);
        WarmGraph model = WarmGraph.of(biased, recipe, began);
        model.path()
                .restartFrom(cold.found()
                        .answer()
                        .level()
                        .clusters()
                        .intersect(WarmGraph.partitionOf(regrouping.groupOfNode())));
        SolvedLambda solved = new GoalSolves(model, recipe, work).solve(lambda);
        certificate = new Certificate(solved.ending(), solved.objective(), solved.gap());
        WideLists lists = reduced == null ? null : new WideLists(reduced, biased, Follower.SPARE, threads);
        LiveGraph live = lists == null ? new LiveGraph(biased, Follower.SPARE) : new LiveGraph(biased, lists);
        follower = new Follower(
                new LiveSieve(
                        live,
                        recipe.norm(),
                        lambda,
                        model.path().solution().orElseThrow(),
                        model.path().dual()),
                lists,
                regrouping,
                cold.rule().leastGroup(),
                cold.count() > 0);
    }

    /** With the cold find's own groups. */
    static LiveFind of(ColdFind cold, NeighborGraph graph, Recipe recipe, Work work) {
        return new LiveFind(
                cold, graph, new int[0], Regrouping.fresh(cold.found().grouping()), recipe, work);
    }

    /** What a cold find may do to the followed groups. */
    enum Licence {
        /** The data has hardly changed. */
        HOLD,
        REVIEW,
        /** The goal is another. */
        REPLACE
    }

    /** With the rows' groups, as far as the cold find leaves them. Empty if that cannot be followed. */
    static Optional<LiveFind> of(ColdFind cold, RowGroups.Now rows, Licence licence, Recipe recipe, Work work) {
        return cold.followable().map(graph -> {
            Followed followed = rows.onNodesOf(graph.graph());
            Grouping found = cold.found().grouping();
            Regrouping held = Regrouping.held(followed);
            boolean holds =
                    licence == Licence.HOLD && (cold.count() == 0 ? held.count() > 0 : held.count() == cold.count());
            Regrouping regrouping = holds
                    ? held
                    : licence == Licence.REPLACE
                            ? Regrouping.replaced(followed, found)
                            : Regrouping.reviewed(
                                    followed,
                                    found,
                                    cold.wide() == null
                                            ? List.of()
                                            : cold.found().finer(),
                                    cold.rule(),
                                    cold.count(),
                                    cold.run().model().parallel());
            return new LiveFind(cold, graph, followed.groupOfNode(), regrouping, recipe, work);
        });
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

    /** Empty if local work does not reach the tolerance, and this is then of no further use. Rows of different names stay apart. */
    Optional<Follower.Shown> solve(Recipe recipe, Work work, Supplier<int[]> nameOfRow) {
        return certify(recipe, work) ? Optional.of(follower.regroup(nameOfRow)) : Optional.empty();
    }

    /** Solves, and leaves the groups to the next {@link #solve}, which knows their names. Returns false where that would be empty. */
    boolean catchUp(Recipe recipe) {
        return certify(recipe, new Work());
    }

    private boolean certify(Recipe recipe, Work work) {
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
        return certificate != null;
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
                new Clusters(shown.labels(), centroids, shown.attached(), shown.far()),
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
