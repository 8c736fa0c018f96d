package dev.sluice.groups.engine;

import dev.sluice.core.graph.Points;
import dev.sluice.groups.select.CommunityRule;
import dev.sluice.groups.select.Rule;
import dev.sluice.neighbors.embedding.Wide;
import dev.sluice.neighbors.embedding.WideGraph;
import dev.sluice.neighbors.exact.GraphRule;
import dev.sluice.neighbors.exact.NeighborGraph;
import dev.sluice.solve.sieve.Ending;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A cold {@code find}: the graph of some rows, and the best answer on its path.
 *
 * @param wide null if the rows are not
 */
record ColdFind(GoalSolves run, @Nullable WideGraph wide, Rule rule, FindSearch.Found found, int count) {
    /** Doubtful data is narrow after all unless it has clear communities. */
    static ColdFind of(Optional<FindGraph> own, Supplier<FindGraph> narrow, Recipe recipe, int count) {
        long began = System.nanoTime();
        return own.flatMap(graph -> at(graph, recipe, count))
                .or(() -> at(narrow.get(), own.isEmpty() ? recipe : recipe.after(System.nanoTime() - began), count))
                .orElseThrow();
    }

    static ColdFind of(DataRows rows, Recipe recipe, int count) {
        return of(FindGraph.unlessNarrow(rows, recipe), () -> FindGraph.narrow(rows, recipe), recipe, count);
    }

    private static Optional<ColdFind> at(FindGraph graph, Recipe recipe, int count) {
        GoalSolves run = new GoalSolves(graph.model(), recipe);
        Rule rule = run.explore(1, budgets -> graph.rule(count, recipe.minSize()));
        FindSearch search = new FindSearch(run, rule, graph.kind(), count);
        boolean unclear = graph.kind() == Wide.Kind.DOUBTFUL
                && rule instanceof CommunityRule communities
                && !communities.isClear(search.promised(), graph.model().parallel());
        return unclear ? Optional.empty() : Optional.of(new ColdFind(run, graph.wide(), rule, search.search(), count));
    }

    /** The rows are asked for only if they are wide. */
    Answer answer(Supplier<DataRows> data) {
        SolvedLambda trial = found.trial();
        Clusters clusters = Clusters.of(trial, found.grouping(), node -> wide != null && wide.isFar(node));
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
                new Clusters(clusters.labels(), means, clusters.attached(), clusters.far()),
                found.alternatives(),
                graphRule(),
                work,
                found.warnings(),
                rows.points()::points);
    }

    /** Its graph, unless that is too small to follow or the user's own, or the answer is too rough. */
    Optional<NeighborGraph> followable() {
        boolean sound = found.warnings().isEmpty() && found.trial().ending() == Ending.OPTIMAL;
        return Optional.ofNullable(run.model().neighbors())
                .filter(graph -> sound
                        && graph.graph().nodes().count() > 2 * graph.rule().neighbors() + 2);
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
