package dev.sluice.neighbors.incremental;

import dev.sluice.core.compute.IntList;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Graph;
import dev.sluice.core.graph.Points;
import dev.sluice.core.graph.RowChange;
import dev.sluice.neighbors.exact.Bridges;
import dev.sluice.neighbors.exact.GraphChange;
import dev.sluice.neighbors.exact.GroupBias;
import dev.sluice.neighbors.exact.Links;
import dev.sluice.neighbors.exact.NeighborGraph;
import dev.sluice.neighbors.exact.NeighborLists;
import dev.sluice.neighbors.exact.SpatialOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A {@link NeighborGraph} that changes in place, at a cost that follows the change. It is the graph that a fresh build
 * gives, up to the numbering of nodes and edges. New nodes go into space at the end, and {@link #frozen} compacts them.
 */
public final class LiveGraph {
    /** New nodes that there is space for, as a share of the old ones. */
    private static final double SPARE = 0.25;
    /** Past this share of the nodes, searching for each change costs more than a fresh build. */
    private static final double MOST_CHANGE = 0.1;
    /** Where no tree prunes, a fresh build compares this many pairs in the time that a search takes for one. */
    private static final int TILE_GAIN = 16;
    /** Once this share of the nodes has come or gone, freezing puts them in spatial order again. */
    private static final double MOST_DISORDER = 0.1;

    private final NeighborGraph.Order order;
    private final boolean connect;
    private final LiveLists lists;
    private final Links links;
    private final LiveEdges edges;
    private final LiveRows rows;
    private final LiveLinks linker;

    private boolean exact = true;
    private int nodeCount;
    private int churn;

    /** Hears of each change. A node that changes its mass or place leaves and then arrives again. */
    public interface Listener {
        void nodeLeaves(int node);

        void nodeArrived(int node);

        void edgeLeaves(int edge);

        void edgeArrived(int edge);

        void edgeReweighed(int edge);
    }

    public LiveGraph(NeighborGraph fixed) {
        this(fixed, SPARE);
    }

    /** With space for so many new nodes, as a share of the old ones. */
    public LiveGraph(NeighborGraph fixed, double spare) {
        this(fixed, new ExactLists(fixed, spare));
    }

    /** Lists that are not exact serve only a graph without bridges. */
    public LiveGraph(NeighborGraph fixed, LiveLists lists) {
        nodeCount = fixed.graph().nodes().count();
        order = new NeighborGraph.Order(fixed.ordered, fixed.churn, fixed.treePrunes);
        churn = fixed.churn;
        connect = fixed.connect;
        this.lists = lists;
        links = lists.links;
        edges = new LiveEdges(fixed.graph().edges(), links.mass().length);
        rows = new LiveRows(fixed.graph().rows(), links.nodes());
        linker = new LiveLinks(lists, edges, rows, fixed.bridges);
    }

    /** Whether the change is small enough to be made in place. */
    public static boolean suits(NeighborGraph fixed, RowChange change) {
        return suits(fixed.links, fixed.links.nodes().count(), fixed.treePrunes, change);
    }

    private static boolean suits(Links links, int nodes, boolean treePrunes, RowChange change) {
        int added = change.points().count();
        int removed = change.leaving();
        double k = links.neighbors();
        // Among few nodes the lists' length and the weights' span would change too.
        boolean enough = nodes - removed > (links.kind() == Links.Kind.ADAPTIVE ? Math.max(k * k, 2 * k) : 2 * k) + 2;
        return enough
                && added + removed <= MOST_CHANGE * nodes
                && (treePrunes || (added + removed * k) * TILE_GAIN <= nodes);
    }

    /** If not, it may suit once this is frozen. */
    public boolean canTake(RowChange change) {
        return exact
                && !lists.isLopsided()
                && lists.used + change.points().count() < mass().length
                && (links.bias().groups().length > 0 || churn < 2 * SPARE * mass().length)
                && suits(links, nodeCount, order.treePrunes(), change);
    }

    /** If it is interrupted, this graph is of no further use. */
    public void apply(RowChange change, Listener listener) {
        int firstNewNode = lists.used;
        Map<Integer, Double> gains = rows.apply(
                change,
                IntStream.range(0, change.points().count())
                        .map(point -> lists.nodeAt(change.points(), point, edges))
                        .toArray());
        IntList gone = new IntList();
        gains.forEach((node, gain) -> {
            if (rows.firstSlot(node) == LiveRows.NONE) {
                gone.add(node);
            } else if (gain != 0) {
                weigh(node, gain, node >= firstNewNode, listener);
            }
        });
        lists.remove(gone.toArray(), edges);
        List<Long> lost = new ArrayList<>();
        for (int node : gone.toArray()) {
            for (int end : edges.ends(node)) {
                linker.remove(end / 2, lost, listener);
            }
            listener.nodeLeaves(node);
            links.mass()[node] = 0;
        }
        boolean massesChange = gains.keySet().stream().anyMatch(node -> node < firstNewNode && links.mass()[node] > 0);
        IntList gained = linker.relink(links.adaptive() || massesChange, lost, listener);
        if (connect) {
            Optional<long[]> renewed =
                    new LiveBridges((ExactLists) lists, edges).after(linker.bridges, lost, gained, firstNewNode);
            exact = renewed.isPresent();
            renewed.ifPresent(now -> linker.setBridges(now, listener));
        }
        nodeCount += lists.used - firstNewNode - gone.size();
        churn += change.points().count() + gone.size() + 1;
    }

    /** Gives a node another group in the {@link GroupBias}, and weighs its edges anew. */
    public void bias(int node, int group, Listener listener) {
        if (links.bias().groups()[node] != group) {
            links.bias().groups()[node] = group;
            for (int end : edges.ends(node)) {
                linker.reweigh(end / 2, listener);
            }
        }
    }

    /** Gives a node other coordinates, where its lists do not depend on them. */
    public void move(int node, double[] place, Listener listener) {
        listener.nodeLeaves(node);
        System.arraycopy(place, 0, links.nodes().values(), node * place.length, place.length);
        listener.nodeArrived(node);
    }

    /** An edge's weight between two single rows, without any bias. */
    public double plainWeight(int edge) {
        int from = edges.from(edge);
        int to = edges.to(edge);
        return edges.weight(edge) / links.bias().factor(from, to) / links.mass()[from] / links.mass()[to];
    }

    public NeighborLists lists() {
        return links.lists();
    }

    /** No node has this number or a higher one. */
    public int nodeBound() {
        return lists.used;
    }

    /** A copy of the problem as it is now. */
    public Graph snapshot() {
        return new Compaction(this, remaining()).graph();
    }

    /** False once the components may have changed: only {@link #frozen} then finds the bridges. */
    public boolean isExact() {
        return exact;
    }

    public LiveRows rows() {
        return rows;
    }

    /** With space for the nodes to come. */
    public Points nodes() {
        return links.nodes();
    }

    /** 0 for a node that is gone, or yet to come. */
    public double[] mass() {
        return links.mass();
    }

    public LiveEdges edges() {
        return edges;
    }

    public int nodeCount() {
        return nodeCount;
    }

    /** This graph in compact form, and where its parts are here. */
    public GraphChange frozen(Parallel parallel) {
        int[] alive = remaining();
        int ordered = (int)
                Arrays.stream(alive).filter(node -> node < order.ordered()).count();
        boolean sort = churn > MOST_DISORDER * alive.length || lists.isLopsided() || ordered == 0;
        int[] previous = sort
                ? Arrays.stream(SpatialOrder.of(links.nodes().select(alive), parallel))
                        .map(at -> alive[at])
                        .toArray()
                : alive;
        Compaction compaction = new Compaction(this, previous);
        Links compact = compaction.links(links);
        long[] joins = exact ? compaction.bridges(linker.bridges) : Bridges.of(compact, order.treePrunes(), parallel);
        NeighborGraph fixed = new NeighborGraph(
                compaction.rows(compact.nodes()),
                compact,
                joins,
                connect,
                new NeighborGraph.Order(sort ? alive.length : ordered, sort ? 0 : churn, order.treePrunes()),
                parallel);
        return GraphChange.of(fixed, previous, edges::find, parallel);
    }

    private int[] remaining() {
        return IntStream.range(0, lists.used)
                .filter(node -> rows.firstSlot(node) != LiveRows.NONE)
                .toArray();
    }

    private void weigh(int node, double gain, boolean isNew, Listener listener) {
        if (!isNew) {
            listener.nodeLeaves(node);
            lists.massChanged(node);
        }
        // Taking a heavy row away would leave the rounding of its weight.
        links.mass()[node] = -gain > links.mass()[node] / 2 ? rows.massOf(node) : links.mass()[node] + gain;
        listener.nodeArrived(node);
    }
}
