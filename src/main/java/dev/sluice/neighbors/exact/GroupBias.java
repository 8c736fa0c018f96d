package dev.sluice.neighbors.exact;

import java.util.Arrays;

/**
 * Biases a problem toward the groups of its last result: an edge within one weighs more, and an edge between two less. It is
 * still one convex problem, in which what has fused must come clearly apart before it splits, and the reverse.
 *
 * @param groups each node's, or a negative number for a node whose edges keep their weights. Without any there is no bias
 */
@SuppressWarnings("ArrayRecordComponent")
public record GroupBias(int[] groups) {
    static final GroupBias NONE = new GroupBias(new int[0]);

    private static final double WITHIN = 3;

    /** Every edge between two groups carries a full flow through both, so a heavier one would make each change cost what they do. */
    private static final double BETWEEN = 0.003;

    public double factor(int one, int other) {
        if (groups.length == 0 || groups[one] < 0 || groups[other] < 0) {
            return 1;
        }
        return groups[one] == groups[other] ? WITHIN : BETWEEN;
    }

    /** With space for nodes to come, which have no group. */
    public GroupBias withCapacity(int capacity) {
        if (groups.length == 0) {
            return this;
        }
        int[] more = Arrays.copyOf(groups, capacity);
        Arrays.fill(more, groups.length, capacity, -1);
        return new GroupBias(more);
    }
}
