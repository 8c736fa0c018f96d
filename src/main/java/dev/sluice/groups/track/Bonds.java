package dev.sluice.groups.track;

import dev.sluice.core.compute.IntList;
import dev.sluice.core.graph.NeighborVote;
import dev.sluice.neighbors.exact.Affinity;
import dev.sluice.neighbors.incremental.LiveGraph;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;

/** What the edges of a live graph say about where nodes belong. */
record Bonds(LiveGraph graph, boolean wide) {
    /** The share of a set's bonds that must stay within it. Touching groups of narrow data are told apart by density alone. */
    private static final double APART_IF_WIDE = 0.6;

    private static final double APART_IF_NARROW = 0.999;
    /** The share of a node's bonds that must lead to new nodes for it to be part of something new. */
    private static final double NOVEL = 0.4;

    double of(int edge) {
        return wide ? Affinity.strong(graph.plainWeight(edge)) : graph.plainWeight(edge);
    }

    /** A neighbour to which the node is an outlier has no vote. */
    void poll(int node, Groups groups, NeighborVote vote) {
        for (int end : graph.edges().ends(node)) {
            int other = graph.edges().across(end);
            if (wide
                    || graph.nodes().squaredDistance(node, other)
                            <= Affinity.SIGHT * graph.lists().reach(other)) {
                vote.cast(groups.of(other), of(end / 2));
            }
        }
    }

    /** The sets of young nodes, around these, that keep to themselves. */
    List<int[]> novelties(int[] seeds, IntPredicate young) {
        List<int[]> found = new ArrayList<>();
        Set<Integer> met = new HashSet<>();
        IntPredicate novel = node -> young.test(node) && met.add(node) && share(new int[] {node}, young) >= NOVEL;
        for (int seed : seeds) {
            IntList set = new IntList();
            if (novel.test(seed)) {
                set.add(seed);
            }
            for (int at = 0; at < set.size(); at++) {
                for (int end : graph.edges().ends(set.get(at))) {
                    // A leap would chain an island to whatever else is new.
                    if (share(set.get(at), end) > 1 - APART_IF_NARROW
                            && novel.test(graph.edges().across(end))) {
                        set.add(graph.edges().across(end));
                    }
                }
            }
            int[] nodes = Arrays.stream(set.toArray()).sorted().toArray();
            if (nodes.length > 0
                    && share(nodes, other -> Arrays.binarySearch(nodes, other) >= 0)
                            >= (wide ? APART_IF_WIDE : APART_IF_NARROW)) {
                found.add(nodes);
            }
        }
        return found;
    }

    private double share(int node, int end) {
        return share(new int[] {node}, other -> other == graph.edges().across(end));
    }

    /** Of these nodes' bonds, those that lead to such nodes. */
    private double share(int[] nodes, IntPredicate such) {
        double all = Double.MIN_NORMAL;
        double some = 0;
        for (int node : nodes) {
            for (int end : graph.edges().ends(node)) {
                double bond = of(end / 2);
                all += bond;
                some += such.test(graph.edges().across(end)) ? bond : 0;
            }
        }
        return some / all;
    }
}
