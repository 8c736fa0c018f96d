package dev.sluice.groups.select;

import dev.sluice.core.graph.Graph;
import dev.sluice.core.graph.Points;
import java.util.Random;

/**
 * Wide points folded into a few coordinates, for scouting. Adding coordinates up with random signs keeps Euclidean lengths
 * on average, and the graph stays the true one, so clusters fuse at about the same λ.
 */
final class Sketch {
    private static final int WIDTH = 16;

    /** Below this many coordinates on all edges together, scouting the true points is quick enough. */
    private static final long WORTH_FOLDING = 2_000_000;

    private Sketch() {}

    static Graph of(Graph graph) {
        Points nodes = graph.nodes();
        int d = nodes.dimension();
        if (d <= 2 * WIDTH || (long) graph.edges().count() * d < WORTH_FOLDING) {
            return graph;
        }
        // A fixed seed, so that the same data always gets the same answer.
        Random random = new Random(0);
        double[] signs = random.ints(d, 0, 2).mapToDouble(bit -> 2 * bit - 1).toArray();
        Points folded = Points.zeros(nodes.count(), WIDTH);
        for (int node = 0; node < nodes.count(); node++) {
            for (int k = 0; k < d; k++) {
                folded.values()[node * WIDTH + k % WIDTH] +=
                        signs[k] * (nodes.values()[node * d + k] - nodes.values()[k]);
            }
        }
        return Graph.of(folded, graph.mass(), graph.edges());
    }
}
