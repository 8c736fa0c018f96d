package dev.sluice.graph;

import java.util.Arrays;

/**
 * What is clustered: nodes with masses, and weighted edges. A node stands for the rows identical to it.
 *
 * @param nodeOfRow the node of each row of the user's data
 */
@SuppressWarnings("ArrayRecordComponent")
public record Graph(Points nodes, double[] mass, Edges edges, int[] nodeOfRow) {
    /** The rows in each group of nodes. */
    public int[] sizes(Partition groups) {
        int[] sizes = new int[groups.count()];
        for (int node = 0; node < mass.length; node++) {
            sizes[groups.labels()[node]] += (int) mass[node];
        }
        return sizes;
    }

    /** A graph on the user's own edges, in which every row is its own node. */
    public static Graph of(Points rows, Edges edges) {
        double[] mass = new double[rows.count()];
        Arrays.fill(mass, 1);
        return new Graph(rows, mass, edges, Partition.singletons(rows.count()).labels());
    }
}
