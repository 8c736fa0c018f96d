package dev.sluice.solve.incremental;

import dev.sluice.core.compute.IntList;
import dev.sluice.neighbors.incremental.LiveEdges;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Augmenting paths for a load that a node's own edges to earlier nodes cannot take. They lead through nodes that {@link
 * Routing} has balanced, to any that it has not. Where there is none, the edges around the nodes reached are a full cut.
 */
final class Detours {
    /** A path is first sought of edges that take this share of the source's largest c_l, and then of those that take this share of their own. */
    private static final double WIDE = 0.4;

    private static final double NARROW = 0.1;

    private static final int UNSEEN = -1;
    private static final int SOURCE = -2;
    private static final int BLOCKED = -3;

    private final LiveSolution live;
    private final LiveEdges edges;
    private final Cluster cluster;
    /** For each node that the search has reached, the end by which it left the one before. */
    private final int[] via;

    private final double[] load;
    private final double[] unit;
    private final IntList reached = new IntList();
    private final List<Blocked> blocked = new ArrayList<>();
    private double length;
    private double kept;
    private long visited;

    /** Nodes, in the order of their search, that a load could not leave, and the gap that it makes. */
    @SuppressWarnings("ArrayRecordComponent")
    record Blocked(int[] nodes, double gap) {}

    /** The scratch is as in {@link Routing}. The load is read at each call. */
    Detours(LiveSolution live, Cluster cluster, int[] scratch, double[] load) {
        this.live = live;
        this.cluster = cluster;
        this.load = load;
        unit = new double[load.length];
        edges = live.edges;
        via = scratch;
    }

    /** How many nodes all searches so far have gone through. */
    long visited() {
        return visited;
    }

    /** They are disjoint, because later searches keep out of them. */
    List<Blocked> blocked() {
        return List.copyOf(blocked);
    }

    void forgetBlocked() {
        blocked.forEach(set -> Arrays.stream(set.nodes).forEach(node -> via[node] = UNSEEN));
        blocked.clear();
    }

    /**
     * Sends a share of the load until the least is left, or so many nodes have been visited in all, and returns what is
     * left. The node's own flow is the caller's to change.
     */
    double send(int node, double loadLength, double share, double least, long work) {
        length = loadLength;
        live.rows.combine(1 / length, load, 0, 0, unit, 0);
        double widest = 0;
        for (int end : edges.ends(node)) {
            widest = Math.max(widest, live.radius(end / 2));
        }
        double left = share;
        for (boolean wide = true, open = true; open && left > least && visited <= work; ) {
            kept = wide ? Flows.KEPT : 0;
            double sent = search(node, left, wide ? WIDE * widest : 0);
            left -= sent;
            open = wide || sent > 0;
            wide &= sent > 0;
            for (int at = 0; at < reached.size(); at++) {
                via[reached.get(at)] = open ? UNSEEN : BLOCKED;
            }
            if (!open) {
                blocked.add(new Blocked(reached.toArray(), Math.pow(left * length, 2) / (2 * live.mass[node])));
            }
        }
        return left;
    }

    /** Breadth first, up to the first node that can hand something on. Returns the share that it did. */
    private double search(int source, double left, double width) {
        reached.clear();
        reached.add(source);
        via[source] = SOURCE;
        int rank = live.rank[source];
        double most = left * length;
        double sent = 0;
        for (int next = 0; next < reached.size() && sent == 0; next++) {
            int node = reached.get(next);
            visited++;
            for (int end : edges.ends(node)) {
                int other = edges.across(end);
                if (via[other] != UNSEEN || live.label[other] != cluster.id) {
                    continue;
                }
                double radius = live.radius(end / 2);
                double wanted = width > NARROW * radius ? width : NARROW * radius;
                if (!live.flows.takes(live.z, end, radius, unit, wanted < most ? wanted : most, kept)) {
                    continue;
                }
                if (live.rank[other] > rank) {
                    via[other] = end;
                    reached.add(other);
                    continue;
                }
                double slack = slack(end);
                double share = augment(end, Math.min(left - sent, slack));
                sent += share;
                if (share < slack) {
                    return sent;
                }
            }
        }
        return sent;
    }

    /** Sends what it can of the share along the path that ends with this edge. */
    private double augment(int last, double most) {
        double share = most;
        for (int end = before(last); end != SOURCE; end = before(end)) {
            share = Math.min(share, slack(end));
        }
        for (int end = last; end != SOURCE; end = before(end)) {
            live.flows.add(LiveEdges.sign(end) * share, load, live.z, end / 2);
        }
        live.flows.add(-share, load, live.flow, edges.across(last));
        return share;
    }

    private int before(int end) {
        return via[edges.across(end ^ 1)];
    }

    private double slack(int end) {
        return live.flows.slack(live.z, end, live.radius(end / 2), load, length, kept);
    }
}
