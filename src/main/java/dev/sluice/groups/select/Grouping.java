package dev.sluice.groups.select;

import dev.sluice.core.graph.Partition;
import java.util.Arrays;

/**
 * Some of a level's clusters, the cores, with the other nodes given to them.
 *
 * @param cores for each group, its cluster in the level
 * @param groupOfNode −1 for a node that is in no group
 */
@SuppressWarnings("ArrayRecordComponent")
public record Grouping(int[] cores, int[] groupOfNode) {
    /** With each stray where the core of its group in an earlier grouping now is. Each grouping comes with its level's clusters. */
    public Grouping withStraysOf(Grouping earlier, Partition earlierClusters, Partition clusters) {
        int[] heirs = Arrays.stream(earlier.cores)
                .map(core -> groupOfNode[earlierClusters.members()[earlierClusters.start(core)]])
                .toArray();
        int[] groups = groupOfNode.clone();
        Arrays.setAll(
                groups,
                node -> isAttached(node, clusters.labels()) && earlier.groupOfNode[node] >= 0
                        ? heirs[earlier.groupOfNode[node]]
                        : groups[node]);
        return new Grouping(cores, groups);
    }

    /** Whether the node is in a group but not in its core, given the level's labels. */
    public boolean isAttached(int node, int[] labels) {
        return groupOfNode[node] >= 0 && cores[groupOfNode[node]] != labels[node];
    }
}
