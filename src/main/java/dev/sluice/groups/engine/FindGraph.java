package dev.sluice.groups.engine;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Graph;
import dev.sluice.core.graph.Partition;
import dev.sluice.core.graph.RowSlots;
import dev.sluice.groups.select.CommunityRule;
import dev.sluice.groups.select.DensityRule;
import dev.sluice.groups.select.MeasuredGraph;
import dev.sluice.groups.select.Rule;
import dev.sluice.neighbors.embedding.Wide;
import dev.sluice.neighbors.embedding.WideGraph;
import dev.sluice.neighbors.exact.Spacing;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The graph on which groups are sought.
 *
 * @param wide null unless it is that of wide or of doubtful data
 */
record FindGraph(WarmGraph model, Wide.Kind kind, @Nullable WideGraph wide) {
    /** Empty if the rows are narrow. Throws {@link Parallel.OutOfTime} at the time limit. */
    static Optional<FindGraph> unlessNarrow(DataRows rows, Recipe recipe) {
        long began = System.nanoTime();
        if (!recipe.mayBeWide(rows.points().dimension())) {
            return Optional.empty();
        }
        Parallel parallel = new Parallel(recipe.threads(), recipe.limitNanos() + Engine.GRACE_NANOS);
        Wide wide = Wide.of(rows.points(), parallel);
        if (wide.kind() == Wide.Kind.REPEATED) {
            return Optional.of(ofMessages(narrow(rows, recipe).model, recipe));
        }
        return wide.graph(
                        rows.weights(),
                        new WideGraph.Search(recipe.neighbors(), recipe.exact(), recipe.phi()),
                        parallel)
                .map(graph -> new FindGraph(WarmGraph.of(graph.neighbors(), recipe, began), wide.kind(), graph));
    }

    static FindGraph narrow(WarmGraph model, Recipe recipe) {
        if (!model.hasGraphWithin(recipe.limitNanos())) {
            throw new Parallel.OutOfTime();
        }
        return new FindGraph(model.weighted(recipe.adaptive().orElse(true), recipe), Wide.Kind.NARROW, null);
    }

    static FindGraph narrow(DataRows rows, Recipe recipe) {
        return narrow(WarmGraph.ofNeighbors(RowSlots.of(rows.flat()), recipe, true), recipe);
    }

    /** An edge no longer weighs by the copies at its ends, so that what comes in bulk is the last to fuse, and not the first. */
    private static FindGraph ofMessages(WarmGraph model, Recipe recipe) {
        double[] mass = model.graph().mass();
        return new FindGraph(
                model.reweighted((one, other) -> 1 / (mass[one] * mass[other]), recipe), Wide.Kind.REPEATED, null);
    }

    /** A count of 0 is any. */
    Rule rule(int count, int leastSize) {
        if (wide != null) {
            return new CommunityRule(wide, count, leastSize, model.parallel());
        }
        Graph graph = model.graph();
        Spacing spacing = model.spacing();
        if (kind == Wide.Kind.REPEATED) {
            int[] copies = graph.sizes(Partition.singletons(graph.nodes().count()));
            spacing = spacing.withPeaks(node -> Wide.isBulk(copies[node]));
        }
        return new DensityRule(new MeasuredGraph(graph, spacing, model.parallel()), count, leastSize);
    }
}
