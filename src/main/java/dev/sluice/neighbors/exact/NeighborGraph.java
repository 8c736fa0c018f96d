package dev.sluice.neighbors.exact;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Duplicates;
import dev.sluice.core.graph.GaussianWeights;
import dev.sluice.core.graph.Graph;
import dev.sluice.core.graph.Partition;
import dev.sluice.core.graph.Points;
import dev.sluice.core.graph.RowChange;
import dev.sluice.core.graph.RowSet;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/** The exact k-nearest-neighbour graph of a data set, with what a {@code LiveGraph} needs to go on from it. Immutable. */
public final class NeighborGraph {
    public final Links links;
    public final long[] bridges;
    public final boolean connect;
    /** The nodes up to this one are in spatial order, but for those that have left. */
    public final int ordered;
    /** Nodes added and removed since they were last put in that order. */
    public final int churn;
    /** Whether a tree finds neighbours in this data sooner than tiles do. */
    public final boolean treePrunes;

    private final Graph graph;

    public NeighborGraph(RowSet rows, Links links, long[] bridges, boolean connect, Order order, Parallel parallel) {
        this.links = links;
        this.bridges = bridges;
        this.connect = connect;
        ordered = order.ordered;
        churn = order.churn;
        treePrunes = order.treePrunes;
        graph = new Graph(rows, links.mass(), links.edges(bridges, parallel));
    }

    /** What is known of the nodes' order. */
    public record Order(int ordered, int churn, boolean treePrunes) {}

    /** Builds the graph of at least one row. No coordinate may be −0.0, which would count as different from 0.0. */
    public static NeighborGraph build(Points rows, double[] weights, GraphRule rule, Parallel parallel) {
        Partition copies = Duplicates.group(rows);
        Points distinct = Duplicates.distinct(rows, copies);
        int[] order = SpatialOrder.of(distinct, parallel);
        Points nodes = distinct.select(order);
        int n = nodes.count();
        int[] nodeOfGroup = new int[n];
        for (int node = 0; node < n; node++) {
            nodeOfGroup[order[node]] = node;
        }
        RowSet placed = new RowSet(nodes, new int[rows.count()], weights);
        double[] mass = new double[n];
        for (int row = 0; row < rows.count(); row++) {
            placed.nodeOfRow()[row] = nodeOfGroup[copies.labels()[row]];
            mass[placed.nodeOfRow()[row]] += placed.weight(row);
        }
        BoxTree tree = new BoxTree(nodes, 0, n);
        NeighborLists lists = NeighborLists.empty(n, Math.min(rule.neighbors(), n - 1));
        boolean prunes = tree.prunes(lists.k());
        lists.search(tree, prunes, parallel);
        Links links = new Links(
                nodes,
                mass,
                lists,
                rule.neighbors(),
                rule.phi().orElseGet(() -> GaussianWeights.automaticPhi(nodes)),
                rule.adaptive());
        long[] bridges = rule.connect() ? Bridges.join(links.strongComponents(), tree, prunes, parallel) : new long[0];
        return new NeighborGraph(placed, links, bridges, rule.connect(), new Order(n, 0, prunes), parallel);
    }

    /**
     * The connected graph of lists that were found among other coordinates than the nodes have.
     *
     * @param rows on nodes in their {@link SpatialOrder}
     */
    public static NeighborGraph ofLists(RowSet rows, NeighborLists lists, double phi, Parallel parallel) {
        int n = rows.nodes().count();
        double[] mass = new double[n];
        IntStream.range(0, rows.count()).forEach(row -> mass[rows.nodeOfRow()[row]] += rows.weight(row));
        Links links = new Links(rows.nodes(), mass, lists, lists.k(), phi, Links.Kind.SHARED, GroupBias.NONE);
        return new NeighborGraph(rows, links, Bridges.rough(links, parallel), true, new Order(n, 0, true), parallel);
    }

    /** Without bridges, and with a {@link GroupBias} toward each node's group. */
    public NeighborGraph biased(int[] groupOfNode, Parallel parallel) {
        Links biased = new Links(
                links.nodes(),
                links.mass(),
                links.lists(),
                links.neighbors(),
                links.phi(),
                links.kind(),
                new GroupBias(groupOfNode));
        return new NeighborGraph(
                graph.rows(), biased, new long[0], false, new Order(ordered, churn, treePrunes), parallel);
    }

    /** The spacing of any graph's nodes, whatever its edges. */
    public static Spacing spacingOf(Graph graph, Parallel parallel) {
        NeighborGraph built =
                build(graph.nodes(), graph.mass(), new GraphRule(10, OptionalDouble.of(1), false, true), parallel);
        return built.spacing().at(built.graph.nodeOfRow());
    }

    public Spacing spacing() {
        return Spacing.of(links);
    }

    /** The rule that gives this graph again, with its φ filled in. */
    public GraphRule rule() {
        return new GraphRule(links.neighbors(), OptionalDouble.of(links.phi()), connect, links.adaptive());
    }

    /** Adaptive weights for Gaussian ones, or the reverse, on the same nodes and neighbour lists. */
    public NeighborGraph withOtherWeights(Parallel parallel) {
        Links other = new Links(
                links.nodes(), links.mass(), links.lists(), links.neighbors(), links.phi(), !links.adaptive());
        return new NeighborGraph(
                graph.rows(),
                other,
                connect ? Bridges.of(other, treePrunes, parallel) : bridges,
                connect,
                new Order(ordered, churn, treePrunes),
                parallel);
    }

    /** The graph of the changed data, built anew with this φ. */
    public GraphChange rebuilt(RowChange change, Parallel parallel) {
        RowSet rows = change.applyTo(graph.rows());
        NeighborGraph fresh = build(rows.nodes(), rows.weights(), rule(), parallel);
        int[] previousNode = new int[fresh.graph.nodes().count()];
        Arrays.fill(previousNode, -1);
        int[] sources = change.sources(graph.nodeOfRow().length);
        for (int row = 0; row < sources.length; row++) {
            if (sources[row] >= 0) {
                previousNode[fresh.graph.nodeOfRow()[row]] = graph.nodeOfRow()[sources[row]];
            }
        }
        return GraphChange.of(fresh, previousNode, graph.edges()::find, parallel);
    }

    public Graph graph() {
        return graph;
    }

    /** The share of the neighbour pairs whose weight is weak. */
    public double weakShare() {
        if (links.adaptive()) {
            return 0;
        }
        double reach = -Math.log(GaussianWeights.WEAK_WEIGHT) / links.phi();
        double[] distances = links.lists().distances();
        int weak = 0;
        for (double distance : distances) {
            weak += distance > reach ? 1 : 0;
        }
        return weak / (double) Math.max(1, distances.length);
    }
}
