package dev.sluice.groups.engine;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Points;
import dev.sluice.core.graph.RowSlots;
import dev.sluice.groups.select.Rule;
import dev.sluice.neighbors.embedding.WideGraph;
import dev.sluice.neighbors.exact.GraphRule;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A cold {@code find}: the graph of some rows, and the best answer on its path.
 *
 * @param wide null if the rows are not
 */
record Look(GoalSolves run, @Nullable WideGraph wide, Rule rule, FindSearch.Found found, int count) {
    /** The graph on which rows are found. */
    record Ground(WarmGraph model, @Nullable WideGraph wide) {
        /** Empty if the rows are not wide. Throws {@link Parallel.OutOfTime} at the time limit. */
        static Optional<Ground> ifWide(DataRows rows, Recipe recipe) {
            long began = System.nanoTime();
            if (!recipe.mayBeWide(rows.points().dimension())) {
                return Optional.empty();
            }
            WideGraph.Search search = new WideGraph.Search(recipe.neighbors(), recipe.exact(), recipe.phi());
            return WideGraph.of(
                            rows.points(),
                            rows.weights(),
                            search,
                            new Parallel(recipe.threads(), recipe.limitNanos() + Engine.GRACE_NANOS))
                    .map(graph -> new Ground(WarmGraph.of(graph.neighbors(), recipe, began), graph));
        }

        static Ground narrow(WarmGraph model, Recipe recipe) {
            if (!model.hasGraphWithin(recipe.limitNanos())) {
                throw new Parallel.OutOfTime();
            }
            return new Ground(model.weighted(recipe.adaptive().orElse(true), recipe), null);
        }

        static Ground of(DataRows rows, Recipe recipe) {
            return ifWide(rows, recipe)
                    .orElseGet(() -> narrow(WarmGraph.ofNeighbors(RowSlots.of(rows.flat()), recipe, true), recipe));
        }
    }

    static Look at(Ground ground, Recipe recipe, int count) {
        GoalSolves run = new GoalSolves(ground.model, recipe);
        FindSearch search = new FindSearch(run, ground.wide, count);
        return new Look(run, ground.wide, search.rule(), search.search(), count);
    }

    /** The rows are asked for only if they are wide. */
    Answer answer(Supplier<DataRows> data) {
        SolvedLambda trial = found.trial();
        Clusters clusters = Clusters.of(trial, found.grouping());
        if (wide == null) {
            return run.publish(trial, clusters, found.alternatives(), found.warnings(), trial.rows()::points);
        }
        DataRows rows = data.get();
        Work work = run.takeWork();
        work.exactNeighbors = wide.isExact();
        Points means = new Means()
                .of(
                        clusters.labels(),
                        IntStream.range(0, clusters.centroids().count()).toArray(),
                        rows);
        return new Answer(
                trial.lambda(),
                trial.ending(),
                trial.objective(),
                trial.gap(),
                new Clusters(clusters.labels(), means, clusters.attached()),
                found.alternatives(),
                graphRule(),
                work,
                found.warnings(),
                rows.points()::points);
    }

    /** Null for the user's own edges. */
    @Nullable
    GraphRule graphRule() {
        return wide == null
                ? run.model().ruleUsed()
                : new GraphRule(
                        run.recipe().neighbors(), wide.neighbors().rule().phi(), true, true);
    }
}
