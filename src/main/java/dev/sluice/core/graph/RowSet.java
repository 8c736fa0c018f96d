package dev.sluice.core.graph;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The user's rows at one moment. Identical rows share a node, and a node may be left from rows that are gone.
 *
 * @param weights one for each row, or none if all are 1
 */
@SuppressWarnings("ArrayRecordComponent")
public record RowSet(Points nodes, int[] nodeOfRow, double[] weights) {
    /** Every point is a row. */
    public static RowSet of(Points points, double[] weights) {
        return new RowSet(points, IntStream.range(0, points.count()).toArray(), weights);
    }

    public int count() {
        return nodeOfRow.length;
    }

    public double weight(int row) {
        return weights.length == 0 ? 1 : weights[row];
    }

    public Points points() {
        return nodes.count() == count() && IntStream.range(0, count()).allMatch(row -> nodeOfRow[row] == row)
                ? nodes
                : nodes.select(nodeOfRow);
    }

    /** The weight that counts as one row: 1, unless the rows are lighter on average or their total is past an int. */
    public double unit() {
        return weights.length == 0 ? 1 : unit(Arrays.stream(weights).sum(), count());
    }

    static double unit(double totalWeight, int rows) {
        return Math.max(Math.min(1, totalWeight / rows), totalWeight / 1e9);
    }

    static int sizeOf(double weight, double unit) {
        return (int) Math.max(1, Math.round(weight / unit));
    }

    /** How many rows each group of nodes stands for, with a row counted by its weight. */
    public int[] sizes(int[] groupOfNode, int groups) {
        if (weights.length == 0) {
            return counts(groupOfNode, groups);
        }
        double[] sums = new double[groups];
        for (int row = 0; row < nodeOfRow.length; row++) {
            if (groupOfNode[nodeOfRow[row]] >= 0) {
                sums[groupOfNode[nodeOfRow[row]]] += weights[row];
            }
        }
        double unit = unit();
        return Arrays.stream(sums).mapToInt(sum -> sizeOf(sum, unit)).toArray();
    }

    /** How many rows each group of nodes has. A node in no group has a negative one. */
    public int[] counts(int[] groupOfNode, int groups) {
        int[] counts = new int[groups];
        for (int node : nodeOfRow) {
            if (groupOfNode[node] >= 0) {
                counts[groupOfNode[node]]++;
            }
        }
        return counts;
    }

    /** All rows, counted as {@link #sizes} counts them. */
    public double size() {
        return weights.length == 0 ? count() : Arrays.stream(weights).sum() / unit();
    }
}
