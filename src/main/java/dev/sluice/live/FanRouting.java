package dev.sluice.live;

import dev.sluice.compute.IntList;
import dev.sluice.neighbors.LiveEdges;
import dev.sluice.problem.Norm;
import dev.sluice.problem.Rows;
import dev.sluice.sieve.Doubts;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/**
 * Balances one cluster where it lies, in two passes. A search from a root puts the nodes in order, along edges that have
 * room. Then each node, from the last, shares its imbalance among its edges to earlier ones, by their room in that
 * direction. A flow so fans out over the cluster's whole width, where a tree would put it on one edge. It is for the
 * Euclidean norm, and clusters can be routed at the same time.
 */
final class FanRouting {
    /** The search takes edges with this share of c_l² free, and those with less only when it has no others. */
    private static final double[] FREE_SHARES = {0.5, 0.2, 0.05, 0};

    /** A node asks no further edges once those so far could carry its load so many times. */
    private static final double ENOUGH = 4;

    /** Keeps rounding from taking a z_l out of its ball. */
    private static final double INSIDE = 1 - 1e-12;

    private final LiveSolution live;
    private final LiveEdges edges;
    private final Cluster cluster;
    private final Rows rows;
    private final int[] rank;
    private final int[] order;

    /** The ends of the edges from each node, in order, to earlier ones. */
    private final IntList links = new IntList();

    private final int[] firstLink;
    private final double[] load;
    private double[] room = {};
    private int count;

    /** The scratch has a place for each node, and holds −1 before and after. */
    FanRouting(LiveSolution live, Cluster cluster, int[] scratch) {
        this.live = live;
        this.cluster = cluster;
        edges = live.edges;
        rows = Rows.forDimension(live.d);
        rank = scratch;
        order = new int[cluster.members.size()];
        firstLink = new int[order.length + 1];
        load = new double[live.d];
    }

    /** The root is the most unbalanced of the given nodes. Returns those that are left with more than a negligible part of the gap. */
    int[] route(List<Integer> disturbed, double negligible) {
        double[] centre = cluster.balance();
        search(Collections.max(disturbed, Comparator.comparingDouble(node -> live.imbalance(node, centre, load))));
        IntList stuck = new IntList();
        boolean firm = count == order.length;
        for (int at = count - 1; at >= 0; at--) {
            rank[order[at]] = -1;
            if (handOn(at, centre) > negligible) {
                stuck.add(order[at]);
            }
            firm = firm && (at == 0 || isHeld(at));
        }
        live.recount(cluster);
        // A spanning tree of edges with ample room is what a review looks for.
        cluster.unreviewed = firm ? 0 : cluster.unreviewed;
        return stuck.toArray();
    }

    private void search(int root) {
        IntList waiting = new IntList();
        enter(root);
        for (int at = 0; at < count; at++) {
            visit(at, waiting);
            for (int level = 1; level < FREE_SHARES.length && at + 1 == count; level++) {
                int[] ends = waiting.toArray();
                waiting.clear();
                for (int end : ends) {
                    offer(end, FREE_SHARES[level], waiting);
                }
            }
        }
    }

    private void visit(int at, IntList waiting) {
        for (int end = edges.firstEnd(order[at]); end != LiveEdges.NONE; end = edges.nextEnd(end)) {
            int other = edges.across(end);
            if (live.label[other] == cluster.id) {
                if (rank[other] < 0) {
                    offer(end, FREE_SHARES[0], waiting);
                } else if (rank[other] < at) {
                    links.add(end);
                }
            }
        }
        firstLink[at + 1] = links.size();
    }

    private void offer(int end, double share, IntList waiting) {
        if (rank[edges.across(end)] < 0) {
            double radius = live.radius(end / 2);
            if (share == 0 || free(end / 2) >= share * radius * radius) {
                enter(edges.across(end));
            } else {
                waiting.add(end);
            }
        }
    }

    private void enter(int node) {
        rank[node] = count;
        order[count++] = node;
    }

    /** Returns the part of the gap that the node is left with. */
    private double handOn(int at, double[] centre) {
        int d = load.length;
        int node = order[at];
        double squared = live.imbalance(node, centre, load);
        int first = firstLink[at];
        double length = Math.sqrt(squared);
        int most = length > Norm.LEAST_RADIUS ? firstLink[at + 1] - first : 0;
        room = room.length < most ? new double[2 * most] : room;
        double total = 0;
        int asked = 0;
        for (; asked < most && total < ENOUGH; asked++) {
            int end = links.get(first + asked);
            double along = sign(end) * rows.dot(live.z, end / 2 * d, load, 0) / length;
            // The multiple of the load at which z_l reaches its sphere.
            room[asked] = (Math.sqrt(along * along + free(end / 2)) - along) / length;
            room[asked] = room[asked] > 0 ? Math.min(room[asked], ENOUGH) : 0;
            total += room[asked];
        }
        for (int taken = 0; taken < asked; taken++) {
            int end = links.get(first + taken);
            double share = room[taken] / Math.max(1, total);
            rows.combine(sign(end) * share, load, 0, 1, live.z, end / 2 * d);
            rows.combine(-share, load, 0, 1, live.flow, edges.across(end) * d);
        }
        double handed = Math.min(1, total);
        rows.combine(handed, load, 0, 1, live.flow, node * d);
        return (1 - handed) * (1 - handed) * squared / (2 * live.mass[node]);
    }

    /** Whether one of the node's edges to earlier ones has ample room. */
    private boolean isHeld(int at) {
        for (int link = firstLink[at]; link < firstLink[at + 1]; link++) {
            int edge = links.get(link) / 2;
            double bound = (1 - Doubts.AMPLE_ROOM) * live.radius(edge);
            if (rows.dot(live.z, edge * live.d, live.z, edge * live.d) < bound * bound) {
                return true;
            }
        }
        return false;
    }

    /** c_l² − ‖z_l‖². */
    private double free(int edge) {
        double radius = live.radius(edge);
        return radius < Norm.LEAST_RADIUS
                ? 0
                : Math.max(0, INSIDE * radius * radius - rows.dot(live.z, edge * live.d, live.z, edge * live.d));
    }

    private static double sign(int end) {
        return 1 - 2 * (end & 1);
    }
}
