package dev.sluice.core.graph;

import java.util.stream.IntStream;

/** What is clustered: nodes with masses, and weighted edges. A node stands for the rows identical to it. */
@SuppressWarnings("ArrayRecordComponent")
public record Graph(RowSet rows, double[] mass, Edges edges) {
    /** A graph on the user's own edges, in which every row is its own node. */
    public static Graph of(RowSet rows, Edges edges) {
        return new Graph(
                rows, IntStream.range(0, rows.count()).mapToDouble(rows::weight).toArray(), edges);
    }

    /** A graph of its own, in which a node is a row that weighs its mass. */
    public static Graph of(Points nodes, double[] mass, Edges edges) {
        return new Graph(RowSet.of(nodes, mass), mass, edges);
    }

    public Points nodes() {
        return rows.nodes();
    }

    public int[] nodeOfRow() {
        return rows.nodeOfRow();
    }

    public int[] sizes(Partition groups) {
        return rows.sizes(groups.labels(), groups.count());
    }
}
