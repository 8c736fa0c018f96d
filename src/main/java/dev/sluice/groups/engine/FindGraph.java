package dev.sluice.groups.engine;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.RowSlots;
import dev.sluice.neighbors.embedding.WideGraph;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The graph on which {@code find} solves.
 *
 * @param wide null if the rows are not
 */
record FindGraph(WarmGraph model, @Nullable WideGraph wide) {
    /** Empty if the rows are not wide. Throws {@link Parallel.OutOfTime} at the time limit. */
    static Optional<FindGraph> ifWide(DataRows rows, Recipe recipe) {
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
                .map(graph -> new FindGraph(WarmGraph.of(graph.neighbors(), recipe, began), graph));
    }

    static FindGraph narrow(WarmGraph model, Recipe recipe) {
        if (!model.hasGraphWithin(recipe.limitNanos())) {
            throw new Parallel.OutOfTime();
        }
        return new FindGraph(model.weighted(recipe.adaptive().orElse(true), recipe), null);
    }

    static FindGraph of(DataRows rows, Recipe recipe) {
        return ifWide(rows, recipe)
                .orElseGet(() -> narrow(WarmGraph.ofNeighbors(RowSlots.of(rows.flat()), recipe, true), recipe));
    }
}
