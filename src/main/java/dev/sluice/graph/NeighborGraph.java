package dev.sluice.graph;

import java.util.Arrays;
import java.util.OptionalDouble;

/** The exact k-nearest-neighbour graph of a data set, with what is needed to update it. Immutable. */
public final class NeighborGraph {
    final Links links;
    final BoxTree tree;
    final long[] bridges;
    final boolean connect;
    /** Rows added and removed since the nodes were last put in spatial order. */
    final int churn;

    private final Graph graph;

    NeighborGraph(Graph graph, Links links, BoxTree tree, long[] bridges, boolean connect, int churn) {
        this.graph = graph;
        this.links = links;
        this.tree = tree;
        this.bridges = bridges;
        this.connect = connect;
        this.churn = churn;
    }

    /**
     * Builds the graph of at least one row. No coordinate may be −0.0, which would count as different from 0.0.
     *
     * @param phi the Gaussian weight's φ, or empty to take it from the data's scale
     * @param connect whether to join the components along a minimum spanning tree
     */
    public static NeighborGraph build(
            Points rows, int neighbors, OptionalDouble phi, boolean connect, Parallel parallel) {
        return build(rows, neighbors, phi, connect, false, parallel);
    }

    /** With {@link AdaptiveWeights} if asked for, whose unit φ then sets. */
    public static NeighborGraph build(
            Points rows, int neighbors, OptionalDouble phi, boolean connect, boolean adaptive, Parallel parallel) {
        Partition copies = Duplicates.group(rows);
        Points distinct = Duplicates.distinct(rows, copies);
        int[] order = SpatialOrder.of(distinct, parallel);
        Points nodes = distinct.select(order);
        int n = nodes.count();
        double[] mass = new double[n];
        int[] nodeOfGroup = new int[n];
        for (int node = 0; node < n; node++) {
            mass[node] = copies.size(order[node]);
            nodeOfGroup[order[node]] = node;
        }
        int[] nodeOfRow = new int[rows.count()];
        Arrays.setAll(nodeOfRow, row -> nodeOfGroup[copies.labels()[row]]);

        BoxTree tree = new BoxTree(nodes, 0, n);
        NeighborLists lists = NeighborLists.empty(n, Math.min(neighbors, n - 1));
        int[] all = new int[n];
        Arrays.setAll(all, node -> node);
        lists.search(tree, all, parallel);
        Links links =
                new Links(nodes, mass, lists, neighbors, phi.orElseGet(() -> Kernel.automaticPhi(nodes)), adaptive);
        return of(links, nodeOfRow, tree, connect, 0, parallel);
    }

    private static NeighborGraph of(
            Links links, int[] nodeOfRow, BoxTree tree, boolean connect, int churn, Parallel parallel) {
        long[] bridges = connect ? Bridges.join(links.strongComponents(), tree, parallel) : new long[0];
        Graph graph = new Graph(links.nodes(), links.mass(), links.edges(bridges, parallel), nodeOfRow);
        return new NeighborGraph(graph, links, tree, bridges, connect, churn);
    }

    /** The spacing of any graph's nodes, whatever its edges. */
    public static Spacing spacingOf(Graph graph, Parallel parallel) {
        NeighborGraph built = build(graph.nodes(), 10, OptionalDouble.of(1), false, true, parallel);
        return built.spacing().at(built.graph.nodeOfRow());
    }

    public Spacing spacing() {
        return Spacing.of(links);
    }

    public boolean isAdaptive() {
        return links.adaptive();
    }

    /** Adaptive weights for Gaussian ones, or the reverse, on the same nodes and neighbour lists. */
    public NeighborGraph withOtherWeights(Parallel parallel) {
        Links other = new Links(links.nodes(), links.mass(), links.lists(), links.neighbors(), phi(), !isAdaptive());
        return of(other, graph.nodeOfRow(), tree, connect, churn, parallel);
    }

    /**
     * The graph that {@link #build} gives for the changed data and this φ, up to the numbering of its nodes.
     *
     * @param previousRow for each row, the row of this graph that it is, or −1 if it is new or has moved
     * @param added the rows that have no previous row, in order
     */
    public GraphChange update(int[] previousRow, Points added, Parallel parallel) {
        return GraphUpdate.apply(this, previousRow, added, parallel);
    }

    public Graph graph() {
        return graph;
    }

    public double phi() {
        return links.phi();
    }

    /** The number of neighbours really used: fewer than asked if there are too few rows. */
    public int neighbors() {
        return Math.min(links.neighbors(), graph.nodeOfRow().length - 1);
    }

    /** The share of the neighbour pairs whose weight is weak. */
    public double weakShare() {
        if (links.adaptive()) {
            return 0;
        }
        double reach = -Math.log(Kernel.WEAK_WEIGHT) / phi();
        double[] distances = links.lists().distances();
        int weak = 0;
        for (double distance : distances) {
            weak += distance > reach ? 1 : 0;
        }
        return weak / (double) Math.max(1, distances.length);
    }
}
