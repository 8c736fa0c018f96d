package dev.sluice.solve.incremental;

import dev.sluice.core.compute.IntList;
import dev.sluice.core.compute.IntSet;
import dev.sluice.core.graph.Partition;
import dev.sluice.core.graph.Points;
import dev.sluice.neighbors.incremental.LiveEdges;
import dev.sluice.neighbors.incremental.LiveGraph;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.Norm;
import dev.sluice.solve.problem.Rows;
import dev.sluice.solve.problem.Solution;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Clusters, centroids and a feasible dual on a {@link LiveGraph}, with the certificate kept in parts. */
final class LiveSolution implements LiveGraph.Listener {
    /** The label of a node that is between two clusters. */
    private static final int MOVING = -2;

    final LiveGraph graph;
    final LiveEdges edges;
    final Norm norm;
    final double lambda;
    final int d;
    final double[] mass;
    final double[] points;
    final double[] flow;
    final Rows rows;
    final Flows flows;
    final int[] label;
    /** Each node's place in its cluster's {@link Route}. */
    final int[] rank;

    final Set<Cluster> clusters = new LinkedHashSet<>();

    final Borders borders;
    /** The nodes whose balance has changed since recovery last saw them. Some may be gone. */
    final IntSet disturbed;

    /** The nodes that have entered a cluster since the last result. */
    final IntList entered = new IntList();

    double[] z;
    /** An id that is free has the last cluster that had it. */
    final List<Cluster> byId = new ArrayList<>();

    private final Deque<Integer> freeIds = new ArrayDeque<>();
    private final int[] placeInCluster;
    private final double[] change;

    /** The dual's Z is taken over. */
    LiveSolution(LiveGraph graph, Norm norm, double lambda, Solution start, Dual dual) {
        this.graph = graph;
        this.norm = norm;
        this.lambda = lambda;
        edges = graph.edges();
        d = graph.nodes().dimension();
        rows = Rows.forDimension(d);
        flows = Flows.LOOPS.forDimension(d);
        mass = graph.mass();
        points = graph.nodes().values();
        z = dual.z();
        flow = Arrays.copyOf(dual.flow(), points.length);
        label = new int[mass.length];
        Arrays.fill(label, -1);
        change = new double[d];
        rank = new int[mass.length];
        disturbed = new IntSet(mass.length);
        placeInCluster = new int[mass.length];
        borders = new Borders(this, edges);
        Partition known = start.clusters();
        for (int group = 0; group < known.count(); group++) {
            Cluster cluster = newCluster(start.centroids().row(group));
            for (int member = known.start(group); member < known.start(group + 1); member++) {
                enter(known.members()[member], cluster);
            }
        }
        for (int edge = 0; edge < edges.bound(); edge++) {
            attach(edge);
        }
        entered.clear();
    }

    @Override
    public void nodeLeaves(int node) {
        Cluster cluster = clusterOf(node);
        if (edges.ends(node).length == 0) {
            leave(node);
            label[node] = -1;
            Arrays.fill(flow, node * d, node * d + d, 0);
        } else {
            cluster.count(-1, this, node);
        }
    }

    @Override
    public void nodeArrived(int node) {
        if (label[node] < 0) {
            enter(node, newCluster(graph.nodes().row(node)));
        } else {
            clusterOf(node).count(1, this, node);
        }
        disturbed.add(node);
    }

    @Override
    public void edgeLeaves(int edge) {
        set(edge, new double[d]);
        unlink(2 * edge);
        unlink(2 * edge + 1);
        if (!isFused(edge)) {
            borders.detach(edge);
        }
    }

    @Override
    public void edgeArrived(int edge) {
        if ((edge + 1L) * d > z.length) {
            z = Arrays.copyOf(z, Math.multiplyExact(edge + edge / 8 + 1, d));
        }
        attach(edge);
        Arrays.fill(z, edge * d, edge * d + d, 0);
        disturbed.add(edges.from(edge));
        disturbed.add(edges.to(edge));
    }

    @Override
    public void edgeReweighed(int edge) {
        renewRadius(2 * edge);
        renewRadius(2 * edge + 1);
        double[] row = Arrays.copyOfRange(z, edge * d, edge * d + d);
        if (norm.project(row, 0, d, radius(edge)) < 1) {
            set(edge, row);
        } else if (!isFused(edge)) {
            borders.of(edge).summed = false;
        }
    }

    double radius(int edge) {
        return lambda * edges.weight(edge);
    }

    /** The disturbed nodes that are still there. */
    int[] disturbedNodes() {
        return Arrays.stream(disturbed.toArray())
                .filter(node -> label[node] >= 0)
                .toArray();
    }

    Cluster clusterOf(int node) {
        return byId.get(label[node]);
    }

    Cluster newCluster(double[] centroid) {
        Cluster cluster = new Cluster(freeIds.isEmpty() ? byId.size() : freeIds.pop(), centroid);
        if (cluster.id == byId.size()) {
            byId.add(cluster);
        }
        byId.set(cluster.id, cluster);
        clusters.add(cluster);
        return cluster;
    }

    /** Gives an edge another z_l, which must be feasible. */
    void set(int edge, double[] row) {
        rows.combine(1, row, 0, 0, change, 0);
        rows.combine(-1, z, edge * d, 1, change, 0);
        System.arraycopy(row, 0, z, edge * d, d);
        for (int end = 2 * edge; end < 2 * edge + 2; end++) {
            int node = edges.across(end ^ 1);
            Cluster cluster = clusterOf(node);
            cluster.countBalance(-1, this, node);
            flows.add(LiveEdges.sign(end), change, flow, node);
            cluster.countBalance(1, this, node);
            disturbed.add(node);
        }
        if (!isFused(edge)) {
            borders.of(edge).summed = false;
        }
    }

    /** The nodes are all of one other cluster. */
    void move(int[] nodes, Cluster to) {
        int from = label[nodes[0]];
        for (int node : nodes) {
            leave(node);
            label[node] = MOVING;
        }
        for (int node : nodes) {
            for (int end : edges.ends(node)) {
                int other = label[edges.across(end)];
                if (other == from) {
                    unlink(end ^ 1);
                } else if (other != MOVING) {
                    borders.detach(end / 2);
                }
                if (other != MOVING && other != to.id) {
                    borders.attach(end / 2, to.id, other);
                }
            }
        }
        for (int node : nodes) {
            enter(node, to);
        }
    }

    /** Makes a cluster of some of one's nodes, with the same centroid. */
    Cluster splitOff(int[] nodes) {
        Cluster part = newCluster(clusterOf(nodes[0]).centroid);
        move(nodes, part);
        return part;
    }

    void setCentroid(Cluster cluster, Points centroids, int row) {
        System.arraycopy(centroids.values(), row * d, cluster.centroid, 0, d);
        cluster.borders.values().forEach(border -> border.penalty = Double.NaN);
    }

    /** Sums a cluster anew, which clears the rounding that has built up. */
    void recount(Cluster cluster) {
        cluster.reset();
        for (int member = 0; member < cluster.members.size(); member++) {
            cluster.count(1, this, cluster.members.get(member));
        }
        cluster.wear = 0;
    }

    private void enter(int node, Cluster cluster) {
        label[node] = cluster.id;
        entered.add(node);
        placeInCluster[node] = cluster.members.size();
        cluster.members.add(node);
        rank[node] = cluster.route.add(node);
        cluster.count(1, this, node);
    }

    private void leave(int node) {
        Cluster cluster = clusterOf(node);
        cluster.count(-1, this, node);
        cluster.route.nodes[rank[node]] = Route.GONE;
        placeInCluster[cluster.members.swapOut(placeInCluster[node])] = placeInCluster[node];
        if (cluster.members.size() == 0) {
            clusters.remove(cluster);
            freeIds.push(cluster.id);
        }
    }

    private boolean isFused(int edge) {
        return label[edges.from(edge)] == label[edges.to(edge)];
    }

    /** Sees to it that the end is not its node's link. */
    private void unlink(int end) {
        int node = edges.across(end ^ 1);
        int[] links = clusterOf(node).route.ends;
        links[rank[node]] = links[rank[node]] == end ? LiveEdges.NONE : links[rank[node]];
    }

    /** A route remembers the radii of its links. */
    private void renewRadius(int end) {
        int node = edges.across(end ^ 1);
        Route route = clusterOf(node).route;
        if (route.ends[rank[node]] == end) {
            route.link(rank[node], end, this);
        }
    }

    private void attach(int edge) {
        if (!isFused(edge)) {
            borders.attach(edge, label[edges.from(edge)], label[edges.to(edge)]);
        }
    }
}
