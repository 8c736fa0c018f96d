package dev.sluice.neighbors.exact;

/**
 * Weights under which points fuse in the order of their density, and last across valleys and necks:
 *
 * <pre>w = J² · exp(−d² / rᵢrⱼ) · min(rᵢ, rⱼ) / (φ · reach³)</pre>
 *
 * <p>r is a node's distance to its farthest neighbour, the reach is the largest of rᵢ, rⱼ and the edge's length d, and J
 * is the Jaccard index of the two neighbourhoods. A weight depends on the lists of its two ends alone.
 */
final class AdaptiveWeights {
    /** Between distant groups the reach alone should tell how far apart they are, so the exponent stops here. */
    private static final double LARGEST_EXPONENT = 8;

    /** Keeps the λ at which anything fuses within the range of doubles, whatever the data. */
    private static final double WIDEST = 1e30;

    private AdaptiveWeights() {}

    /** How many neighbours make a neighbourhood. Among few points, ten would reach across every group. */
    static int span(Links links) {
        return Math.min(links.lists().k(), (int) Math.sqrt(links.nodes().count()));
    }

    static double of(Links links, int one, int other, double squared) {
        int span = span(links);
        int k = links.lists().k();
        double first = links.lists().distances()[one * k + span - 1];
        double second = links.lists().distances()[other * k + span - 1];
        double reach = Math.max(Math.max(squared, Double.MIN_NORMAL), Math.max(first, second));
        double stretch = squared / Math.max(Double.MIN_NORMAL, Math.sqrt(first) * Math.sqrt(second));
        double overlap = overlap(links.lists(), span, one, other);
        double weight = overlap
                * overlap
                * Math.exp(-Math.min(LARGEST_EXPONENT, stretch))
                * Math.sqrt(Math.min(first, second) / reach)
                / Math.max(Double.MIN_NORMAL, links.phi() * reach);
        return Math.min(WIDEST, Math.max(1 / WIDEST, weight)) * links.mass()[one] * links.mass()[other];
    }

    /** A neighbourhood includes its own node. Ends that share nothing count as sharing one, so that no edge is lost. */
    static double overlap(NeighborLists lists, int span, int one, int other) {
        int[] nodes = lists.nodes();
        int first = one * lists.k();
        int second = other * lists.k();
        int shared = 0;
        for (int p = 0; p < span; p++) {
            int node = nodes[first + p];
            shared += (node == other ? 1 : 0) + (nodes[second + p] == one ? 1 : 0);
            for (int q = 0; q < span; q++) {
                shared += nodes[second + q] == node ? 1 : 0;
            }
        }
        shared = Math.max(1, shared);
        return shared / (2.0 * (span + 1) - shared);
    }
}
