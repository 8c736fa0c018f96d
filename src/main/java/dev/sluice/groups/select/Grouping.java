package dev.sluice.groups.select;

/**
 * Some of a level's clusters, the cores, with the other nodes given to them.
 *
 * @param cores for each group, its cluster in the level
 * @param groupOfNode −1 for a node that is in no group
 */
@SuppressWarnings("ArrayRecordComponent")
public record Grouping(int[] cores, int[] groupOfNode) {
    /** Whether the node is in a group but not in its core, given the level's labels. */
    public boolean isAttached(int node, int[] labels) {
        return groupOfNode[node] >= 0 && cores[groupOfNode[node]] != labels[node];
    }
}
