package dev.sluice.solve.incremental;

import dev.sluice.core.compute.IntList;
import dev.sluice.core.compute.Vectors;
import dev.sluice.neighbors.incremental.LiveEdges;
import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.problem.Norm;
import java.util.Arrays;
import java.util.List;

/**
 * Balances one cluster where it lies, in one pass. From the last of its {@link Route} to the first, each node hands its load
 * to earlier ones: over its link, or else fanned out over its edges, or else by {@link Detours}. That leaves no imbalance
 * at all, or finds cuts that are full. It is for the Euclidean norm, and clusters can be routed at the same time.
 */
final class Routing {
    /** The nodes that detours may visit, for each in the cluster, before the order is renewed; and in the pass after that. */
    private static final int WORK_ON_OLD_ORDER = 4;

    private static final int MOST_WORK = 40;

    private static final int SWEEPS = 5;

    private final LiveSolution live;
    private final LiveEdges edges;
    private final Cluster cluster;
    private final Route route;
    private final Detours detours;
    private final double[] load;
    private final IntList earlier = new IntList();
    private double[] slack = new double[16];

    /**
     * How a cluster fared.
     *
     * @param finished false if it was given up as too much work
     * @param visited nodes
     */
    record Result(List<Detours.Blocked> blocked, boolean finished, long visited) {}

    /** The scratch has a place for each node, and holds −1 before and after. */
    Routing(LiveSolution live, Cluster cluster, int[] scratch) {
        this.live = live;
        this.cluster = cluster;
        edges = live.edges;
        route = cluster.route;
        load = new double[live.d];
        detours = new Detours(live, cluster, scratch, load);
    }

    /** The given members are among the disturbed nodes. A node may keep a load that is a negligible part of the gap. */
    Result route(IntList disturbed, double negligible, Budget budget) {
        long size = cluster.members.size();
        boolean finished = false;
        try {
            // A cluster that has needed no detours has slack to spare.
            if (route.waste > 0) {
                relax(disturbed);
            }
            if (route.waste <= WORK_ON_OLD_ORDER * size && route.length <= 2 * size) {
                route.extend(live);
                finished = pass(negligible, WORK_ON_OLD_ORDER * size, budget);
            }
            if (!finished) {
                detours.forgetBlocked();
                route.renew(live);
                finished = pass(negligible, MOST_WORK * size, budget);
            }
            return new Result(detours.blocked(), finished, size + detours.visited());
        } finally {
            detours.forgetBlocked();
            if (!finished) {
                live.recount(cluster);
            }
        }
    }

    /** Most of what a lost edge leaves at its two nodes cancels close by, and would otherwise fill the links above them. */
    private void relax(IntList disturbed) {
        IntList between = new IntList();
        for (int at = 0; at < disturbed.size(); at++) {
            for (int end : edges.ends(disturbed.get(at))) {
                if (end % 2 == 0
                        && live.disturbed.contains(edges.across(end))
                        && live.label[edges.across(end)] == cluster.id) {
                    between.add(end / 2);
                }
            }
        }
        live.flows.relax(live, between, SWEEPS);
    }

    private boolean pass(double negligible, long work, Budget budget) {
        double[] centre = cluster.balance();
        cluster.level(centre);
        int root = 0;
        while (route.nodes[root] == Route.GONE) {
            root++;
        }
        for (int rank = route.length; rank > root; ) {
            rank = live.flows.handOn(live, route, rank - 1, root, centre, load);
            int node = route.nodes[rank];
            double length = Math.sqrt(live.rows.dot(load, 0, load, 0));
            double left = rank > root && length > Norm.LEAST_RADIUS ? fan(rank, length) : 1;
            double least = Math.sqrt(2 * live.mass[node] * negligible);
            if (rank > root && left * length > least) {
                long before = detours.visited();
                left = detours.send(node, length, left, least / length, work);
                route.waste += detours.visited() - before;
            }
            live.flows.add(1 - left, load, live.flow, node);
            if (left > 0) {
                Vectors.scale(left, load);
                cluster.leave(load, live.mass[node], centre);
            }
            if (detours.visited() > work || (left > 0 && budget.outOfTime())) {
                return false;
            }
        }
        return true;
    }

    /** Shares the load among the node's edges to earlier ones by their slack, and makes the freest its link. Returns the share that is left. */
    private double fan(int rank, double length) {
        earlier.clear();
        double total = 0;
        double freest = -1;
        for (int end : edges.ends(route.nodes[rank])) {
            int other = edges.across(end);
            if (live.rank[other] < rank && live.label[other] == cluster.id) {
                double radius = live.radius(end / 2);
                slack = slack.length == earlier.size() ? Arrays.copyOf(slack, 2 * slack.length) : slack;
                slack[earlier.size()] = live.flows.slack(live.z, end, radius, load, length, Flows.KEPT);
                total += slack[earlier.size()];
                earlier.add(end);
                double free = live.flows.free(live.z, end / 2, radius);
                if (free > freest) {
                    freest = free;
                    route.link(rank, end, live);
                }
            }
        }
        for (int at = 0; at < earlier.size(); at++) {
            int end = earlier.get(at);
            double share = slack[at] / Math.max(1, total);
            live.flows.add(LiveEdges.sign(end) * share, load, live.z, end / 2);
            live.flows.add(-share, load, live.flow, edges.across(end));
        }
        return Math.max(0, 1 - total);
    }
}
