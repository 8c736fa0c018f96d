package dev.sluice.neighbors.exact;

import java.util.Arrays;

/**
 * Leans a problem toward the groups of its last result: an edge within one weighs more, and an edge between two less. It is
 * still one convex problem, in which what has fused must come clearly apart before it splits, and the reverse.
 *
 * @param sides each node's group, or a negative number for a node whose edges keep their weights. None is no lean at all
 */
@SuppressWarnings("ArrayRecordComponent")
public record Lean(int[] sides) {
    static final Lean NONE = new Lean(new int[0]);

    private static final double WITHIN = 3;

    /** Every edge between two groups carries a full flow through both, so a heavier one would make each change cost what they do. */
    private static final double BETWEEN = 0.003;

    public double factor(int one, int other) {
        if (sides.length == 0 || sides[one] < 0 || sides[other] < 0) {
            return 1;
        }
        return sides[one] == sides[other] ? WITHIN : BETWEEN;
    }

    /** With room for nodes to come, which have no side. */
    public Lean withRoom(int capacity) {
        if (sides.length == 0) {
            return this;
        }
        int[] more = Arrays.copyOf(sides, capacity);
        Arrays.fill(more, sides.length, capacity, -1);
        return new Lean(more);
    }
}
