package dev.sluice.neighbors.exact;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Points;
import java.util.Arrays;

/**
 * How closely two neighbours in wide data belong together: the Jaccard index of their neighbourhoods, since densities say
 * little in hundreds of dimensions. It depends on the lists of the two ends alone.
 *
 * <p>An edge is <em>weak</em> if it leaps: no end lists the other near to its own second neighbour, and within sight of the
 * other's list. A tight island far from the rest has only weak edges to it.
 */
public final class Affinity {
    /** A weak edge counts for so much of its index, and so for less than any strong one. */
    private static final double WEAK = 1e-3;

    /** Squared ratios: 1.7 times as far as the second neighbour, and three times as far as the other's last. */
    private static final double GAP = 3;

    public static final double SIGHT = 9;

    private Affinity() {}

    /** All edges of the lists, with their affinities as weights. */
    public static Edges edges(NeighborLists lists, Parallel parallel) {
        int count = lists.nodes().length / lists.k();
        double[] ones = new double[count];
        Arrays.fill(ones, 1);
        Edges edges = new Links(Points.zeros(count, 1), ones, lists, lists.k(), 1, Links.Kind.SHARED, GroupBias.NONE)
                .edges(new long[0], parallel);
        return edges.withWeights(edge -> ofWeight(edges.weight()[edge]));
    }

    static double of(NeighborLists lists, int one, int other) {
        boolean strong = holds(lists, one, other) || holds(lists, /* node= */ other, /* listed= */ one);
        return AdaptiveWeights.overlap(lists, lists.k(), one, other) * (strong ? 1 : WEAK);
    }

    /** The weight in the problem of an edge between two single rows. */
    static double toWeight(double affinity) {
        return Math.sqrt(affinity);
    }

    /** The affinity of an edge that has this weight between two single rows, or 0 if it is weak. */
    public static double strong(double weight) {
        return ofWeight(weight) > WEAK * 1.001 ? ofWeight(weight) : 0;
    }

    private static double ofWeight(double weight) {
        return weight * weight;
    }

    private static boolean holds(NeighborLists lists, int node, int listed) {
        int start = node * lists.k();
        for (int at = start; at < start + lists.k(); at++) {
            if (lists.nodes()[at] == listed) {
                double squared = lists.distances()[at];
                return squared <= GAP * lists.distances()[start + Math.min(1, lists.k() - 1)]
                        && squared <= SIGHT * lists.reach(listed);
            }
        }
        return false;
    }
}
