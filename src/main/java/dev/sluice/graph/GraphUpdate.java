package dev.sluice.graph;

import java.util.Arrays;
import java.util.OptionalDouble;

/**
 * Changes the nodes and neighbour lists of a graph, searching only for what the change touches.
 *
 * <p>Surviving nodes keep their order and new ones follow them. A node whose mass changes counts as removed and added.
 */
final class GraphUpdate {
    /** Appended nodes are out of spatial order; past this share of the nodes a fresh build pays for itself. */
    private static final double MOST_CHURN = 0.25;

    private final NeighborGraph old;
    private final Graph before;
    private final Parallel parallel;
    /** Each old node's new number, or −1. */
    private final int[] nextNode;

    private final int survivors;

    private GraphUpdate(NeighborGraph old, int[] nextNode, int survivors, Parallel parallel) {
        this.old = old;
        this.before = old.graph();
        this.nextNode = nextNode;
        this.survivors = survivors;
        this.parallel = parallel;
    }

    static GraphChange apply(NeighborGraph old, int[] previousRow, Points added, Parallel parallel) {
        Graph before = old.graph();
        int kept = previousRow.length - added.count();
        int churn = old.churn + added.count() + before.nodeOfRow().length - kept;
        int oldCount = before.nodes().count();
        // With few nodes the length of the lists may change as well.
        if (churn > MOST_CHURN * oldCount || oldCount <= 2L * old.links.neighbors() + 2) {
            return rebuild(old, previousRow, added, parallel);
        }
        int[] rowsLeft = new int[oldCount];
        for (int row : previousRow) {
            if (row >= 0) {
                rowsLeft[before.nodeOfRow()[row]]++;
            }
        }
        boolean[] joined = nodesEqualToAny(old, added);
        int[] nextNode = new int[oldCount];
        int survivors = 0;
        for (int node = 0; node < oldCount; node++) {
            nextNode[node] = rowsLeft[node] == before.mass()[node] && !joined[node] ? survivors++ : -1;
        }
        return new GraphUpdate(old, nextNode, survivors, parallel).run(previousRow, added, churn);
    }

    private static boolean[] nodesEqualToAny(NeighborGraph old, Points added) {
        Points nodes = old.graph().nodes();
        boolean[] equal = new boolean[nodes.count()];
        BoxTree.Query query =
                new BoxTree.Query(added, new Nearest(nodes, old.links.lists().k() + 1));
        for (query.row = 0; query.row < added.count(); query.row++) {
            query.nearest.clear(0);
            old.tree.search(query);
            for (int found = 0; found < query.nearest.size; found++) {
                equal[query.nearest.nodes[found]] = true;
            }
        }
        return equal;
    }

    private static GraphChange rebuild(NeighborGraph old, int[] previousRow, Points added, Parallel parallel) {
        Graph before = old.graph();
        int[] all = new int[previousRow.length];
        Arrays.setAll(all, row -> row);
        NeighborGraph fresh = NeighborGraph.build(
                coordinates(before, previousRow, added, all),
                old.links.neighbors(),
                OptionalDouble.of(old.phi()),
                old.connect,
                old.links.adaptive(),
                parallel);
        Graph after = fresh.graph();
        int[] previousNode = new int[after.nodes().count()];
        Arrays.fill(previousNode, -1);
        for (int row = 0; row < previousRow.length; row++) {
            if (previousRow[row] >= 0) {
                previousNode[after.nodeOfRow()[row]] = before.nodeOfRow()[previousRow[row]];
            }
        }
        int[] previousEdge = new int[after.edges().count()];
        Arrays.setAll(previousEdge, edge -> {
            int one = previousNode[after.edges().from()[edge]];
            int other = previousNode[after.edges().to()[edge]];
            return one < 0 || other < 0 ? -1 : before.edges().find(one, other);
        });
        return new GraphChange(fresh, previousNode, previousEdge);
    }

    /** The coordinates of the given rows, which are ascending and include every added one. */
    private static Points coordinates(Graph before, int[] previousRow, Points added, int[] rows) {
        int d = added.dimension();
        Points points = Points.zeros(rows.length, d);
        for (int i = 0, nextAdded = 0; i < rows.length; i++) {
            int previous = previousRow[rows[i]];
            if (previous < 0) {
                System.arraycopy(added.values(), d * nextAdded++, points.values(), i * d, d);
            } else {
                System.arraycopy(before.nodes().values(), d * before.nodeOfRow()[previous], points.values(), i * d, d);
            }
        }
        return points;
    }

    private GraphChange run(int[] previousRow, Points added, int churn) {
        int[] nodeOfRow = new int[previousRow.length];
        IntList loose = new IntList();
        for (int row = 0; row < previousRow.length; row++) {
            nodeOfRow[row] = previousRow[row] < 0 ? -1 : nextNode[before.nodeOfRow()[previousRow[row]]];
            if (nodeOfRow[row] < 0) {
                loose.add(row);
            }
        }
        Points looseRows = coordinates(before, previousRow, added, loose.toArray());
        Partition copies = Duplicates.group(looseRows);
        Points distinct = Duplicates.distinct(looseRows, copies);
        int[] order = SpatialOrder.of(distinct, parallel);

        int n = survivors + order.length;
        int d = added.dimension();
        Points nodes = Points.zeros(n, d);
        double[] mass = new double[n];
        int[] previousNode = new int[n];
        NeighborLists lists = NeighborLists.empty(n, old.links.lists().k());
        copySurvivors(nodes, mass, lists, previousNode);
        for (int node = survivors; node < n; node++) {
            int group = order[node - survivors];
            System.arraycopy(distinct.values(), group * d, nodes.values(), node * d, d);
            mass[node] = copies.size(group);
            previousNode[node] = -1;
            for (int member = copies.start(group); member < copies.start(group + 1); member++) {
                nodeOfRow[loose.get(copies.members()[member])] = node;
            }
        }
        BoxTree tree = new BoxTree(nodes, 0, n);
        int[] changed = repairLists(tree, lists, previousNode, distinct);
        Links links = new Links(nodes, mass, lists, old.links.neighbors(), old.phi(), old.links.adaptive());
        long[] bridges = old.connect ? Bridges.join(links.strongComponents(), tree, parallel) : old.bridges;
        EdgeUpdate edges = new EdgeUpdate(old, links, bridges, nextNode, previousNode, changed);
        Graph graph = new Graph(nodes, mass, edges.edges(), nodeOfRow);
        if (links.adaptive()) {
            AdaptiveWeights.renew(old.links, links, graph.edges(), changed);
        }
        return new GraphChange(
                new NeighborGraph(graph, links, tree, bridges, old.connect, churn), previousNode, edges.previousEdge());
    }

    /** Copies runs of surviving nodes. Their lists still hold old node numbers. */
    private void copySurvivors(Points nodes, double[] mass, NeighborLists lists, int[] previousNode) {
        int d = nodes.dimension();
        int k = lists.k();
        for (int start = 0, end = 0; start < nextNode.length; start = ++end) {
            for (; end < nextNode.length && nextNode[end] >= 0; end++) {
                previousNode[nextNode[end]] = end;
            }
            if (end > start) {
                int at = nextNode[start];
                int length = end - start;
                System.arraycopy(before.nodes().values(), start * d, nodes.values(), at * d, length * d);
                System.arraycopy(before.mass(), start, mass, at, length);
                System.arraycopy(old.links.lists().nodes(), start * k, lists.nodes(), at * k, length * k);
                System.arraycopy(old.links.lists().distances(), start * k, lists.distances(), at * k, length * k);
            }
        }
    }

    /**
     * Searches anew for the new nodes and for those that lost a neighbour, offers the new nodes to those that they come
     * near, and returns them all.
     */
    private int[] repairLists(BoxTree tree, NeighborLists lists, int[] previousNode, Points added) {
        boolean[] approached = old.tree.reaching(added, old.links.lists().farthest(), parallel);
        IntList stale = new IntList();
        IntList gaining = new IntList();
        for (int node = 0; node < previousNode.length; node++) {
            if (node >= survivors || !renumber(lists, node)) {
                stale.add(node);
            } else if (approached[previousNode[node]]) {
                gaining.add(node);
            }
        }
        lists.search(tree, stale.toArray(), parallel);
        lists.improve(new BoxTree(tree.points, survivors, previousNode.length), gaining.toArray(), parallel);
        return IntList.concatenate(new IntList[] {stale, gaining});
    }

    /** Gives a survivor's list the new node numbers; false if one of its neighbours is gone. */
    private boolean renumber(NeighborLists lists, int node) {
        int all = 0;
        if (survivors < nextNode.length) {
            for (int at = node * lists.k(); at < (node + 1) * lists.k(); at++) {
                lists.nodes()[at] = nextNode[lists.nodes()[at]];
                all |= lists.nodes()[at];
            }
        }
        return all >= 0;
    }
}
