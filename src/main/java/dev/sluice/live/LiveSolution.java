package dev.sluice.live;

import dev.sluice.compute.IntList;
import dev.sluice.compute.IntSet;
import dev.sluice.graph.Partition;
import dev.sluice.graph.Points;
import dev.sluice.neighbors.LiveEdges;
import dev.sluice.neighbors.LiveGraph;
import dev.sluice.problem.Dual;
import dev.sluice.problem.Norm;
import dev.sluice.problem.Rows;
import dev.sluice.problem.Solution;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Clusters, centroids and a feasible dual on a {@link LiveGraph}, with the certificate kept in parts. */
final class LiveSolution implements LiveGraph.Listener {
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

    final Set<Border> borders = new LinkedHashSet<>();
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
    /** None for an edge within a cluster. */
    private @Nullable Border[] borderOfEdge;

    private int[] placeInBorder;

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
        placeInBorder = new int[edges.bound()];
        borderOfEdge = new Border[edges.bound()];
        Partition known = start.clusters();
        for (int group = 0; group < known.count(); group++) {
            Cluster cluster = newCluster(start.centroids().row(group));
            for (int member = known.start(group); member < known.start(group + 1); member++) {
                enter(known.members()[member], cluster);
            }
            cluster.route.waste = Integer.MAX_VALUE;
        }
        for (int edge = 0; edge < edges.bound(); edge++) {
            attach(edge);
        }
        entered.clear();
    }

    @Override
    public void nodeLeaves(int node) {
        Cluster cluster = clusterOf(node);
        if (edges.firstEnd(node) == LiveEdges.NONE) {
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
    public void edgeLeaves(int edge, boolean gone) {
        if (gone) {
            set(edge, new double[d]);
        }
        unlink(edge);
        detach(edge);
    }

    @Override
    public void edgeArrived(int edge, boolean isNew) {
        if (edge >= placeInBorder.length) {
            placeInBorder = Arrays.copyOf(placeInBorder, edge + edge / 4 + 1);
            borderOfEdge = Arrays.copyOf(borderOfEdge, placeInBorder.length);
        }
        if ((edge + 1L) * d > z.length) {
            z = Arrays.copyOf(z, Math.multiplyExact(edge + edge / 8 + 1, d));
        }
        attach(edge);
        if (isNew) {
            Arrays.fill(z, edge * d, edge * d + d, 0);
            disturbed.add(edges.from(edge));
            disturbed.add(edges.to(edge));
        } else {
            double[] row = Arrays.copyOfRange(z, edge * d, edge * d + d);
            if (norm.project(row, 0, d, radius(edge)) < 1) {
                set(edge, row);
            }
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
        for (int end = 2 * edge; end < 2 * edge + 2; end++) {
            int node = edges.across(end ^ 1);
            Cluster cluster = clusterOf(node);
            cluster.countBalance(-1, this, node);
            flows.add(LiveEdges.sign(end), change, flow, node);
            cluster.countBalance(1, this, node);
            disturbed.add(node);
        }
        System.arraycopy(row, 0, z, edge * d, d);
        Border border = borderOfEdge[edge];
        if (border != null) {
            border.summed = false;
        }
    }

    /** The nodes are of one cluster, and join the other's route in this order. */
    void move(int[] nodes, Cluster to) {
        for (int node : nodes) {
            for (int end = edges.firstEnd(node); end != LiveEdges.NONE; end = edges.nextEnd(end)) {
                if (label[edges.across(end)] != label[node]) {
                    detach(end / 2);
                }
            }
        }
        for (int node : nodes) {
            leave(node);
            enter(node, to);
        }
        for (int node : nodes) {
            for (int end = edges.firstEnd(node); end != LiveEdges.NONE; end = edges.nextEnd(end)) {
                attach(end / 2);
            }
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

    /** 1 if the edge points as its border does, and otherwise −1. */
    double direction(int edge, Border border) {
        return label[edges.from(edge)] == border.first.id ? 1 : -1;
    }

    /** Brings the border's sums and its parts of the certificate up to date. */
    void refresh(Border border) {
        if (!border.summed) {
            border.weight = 0;
            Arrays.fill(border.pull, 0);
            for (int at = 0; at < border.edges.size(); at++) {
                int edge = border.edges.get(at);
                border.weight += edges.weight(edge);
                double sign = direction(edge, border);
                for (int k = 0; k < d; k++) {
                    border.pull[k] += sign * z[edge * d + k];
                }
            }
        }
        if (!border.summed || Double.isNaN(border.penalty)) {
            border.price(norm, lambda);
        }
        border.summed = true;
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

    private void unlink(int edge) {
        for (int end = 2 * edge; end < 2 * edge + 2; end++) {
            int node = edges.across(end ^ 1);
            int[] links = clusterOf(node).route.ends;
            links[rank[node]] = links[rank[node]] == end ? LiveEdges.NONE : links[rank[node]];
        }
    }

    private void attach(int edge) {
        if (label[edges.from(edge)] == label[edges.to(edge)]) {
            return;
        }
        unlink(edge);
        Border border = clusterOf(edges.from(edge)).borders.get(label[edges.to(edge)]);
        if (border == null) {
            border = new Border(clusterOf(edges.from(edge)), clusterOf(edges.to(edge)));
            border.first.borders.put(border.second.id, border);
            border.second.borders.put(border.first.id, border);
            borders.add(border);
        }
        borderOfEdge[edge] = border;
        placeInBorder[edge] = border.edges.size();
        border.edges.add(edge);
        border.summed = false;
    }

    private void detach(int edge) {
        Border border = borderOfEdge[edge];
        if (border == null) {
            return;
        }
        borderOfEdge[edge] = null;
        placeInBorder[border.edges.swapOut(placeInBorder[edge])] = placeInBorder[edge];
        border.summed = false;
        if (border.edges.size() == 0) {
            border.first.borders.remove(border.second.id);
            border.second.borders.remove(border.first.id);
            borders.remove(border);
        }
    }
}
