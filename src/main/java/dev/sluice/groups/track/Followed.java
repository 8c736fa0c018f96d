package dev.sluice.groups.track;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The groups that a review is compared with, by node.
 *
 * @param groupOfNode a key, −1 for none, or −2 for a new node
 * @param recency from 0 for the node that came first to 1 for the last
 * @param settled by key, the group's size when it was last open to change, or 0 if that is not known
 * @param names by key, or −1
 */
@SuppressWarnings("ArrayRecordComponent")
public record Followed(int[] groupOfNode, double[] recency, int[] settled, int[] names) {
    /** No key is this high. */
    int bound() {
        return names.length;
    }

    /** Whether groups of these names must never merge. */
    public static boolean clash(int name, int other) {
        return name >= 0 && other >= 0 && name != other;
    }

    /** Each key's name: that of its last row which has one. */
    public static int[] names(int[] groupOfRow, int[] nameOfRow, int bound) {
        int[] names = new int[bound];
        Arrays.fill(names, -1);
        IntStream.range(0, nameOfRow.length)
                .filter(row -> groupOfRow[row] >= 0 && nameOfRow[row] >= 0)
                .forEach(row -> names[groupOfRow[row]] = nameOfRow[row]);
        return names;
    }
}
