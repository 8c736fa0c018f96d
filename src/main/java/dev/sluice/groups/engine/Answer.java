package dev.sluice.groups.engine;

import dev.sluice.core.graph.Points;
import dev.sluice.neighbors.exact.GraphRule;
import dev.sluice.solve.sieve.Ending;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One result, as the library hands it on.
 *
 * @param gap F − D
 * @param rule what gives its graph again, or null for the user's own edges
 * @param rows the points that were clustered, for a reader who wants to place new ones
 */
public record Answer(
        double lambda,
        Ending ending,
        double objective,
        double gap,
        Clusters clusters,
        List<Other> alternatives,
        @Nullable GraphRule rule,
        Work work,
        List<String> warnings,
        Supplier<Points> rows) {
    /** Another good answer to find. */
    public record Other(int clusters, double lambda) {}
}
