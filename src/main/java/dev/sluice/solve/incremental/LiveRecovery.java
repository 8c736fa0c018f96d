package dev.sluice.solve.incremental;

import dev.sluice.core.compute.IntList;
import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.problem.Norm;
import dev.sluice.solve.sieve.Recovery;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Dual recovery for one solve, by the cheapest means that meets the gap: sweeps close to a change in a large cluster,
 * routing in the clusters that hold most of the gap, and the sieve's own recovery where routing does not serve.
 */
final class LiveRecovery {
    /** Routing finds cuts that are full, and not the worst ones as sweeps do, so after so many attempts these take over. */
    private static final int MOST_ROUTINGS = 8;

    private static final int MOST_EFFORT = 4;

    /** The shares of the allowed gap that the regions around one change may leave together, and each of them. */
    private static final double ALL_REGIONS = 0.1;

    private static final double ONE_REGION = 0.01;

    /** A blocked set that holds this share of the allowed gap is split off. */
    private static final double LITTLE = 0.01;

    /** What routing may leave at a node. */
    private static final double NEGLIGIBLE = 1e-4;

    /** Recovery waits for a misfit below this share, and aims at as much of the rest, which leaves a margin for the next changes. */
    private static final double RECOVERED = 0.7;

    private final LiveSolution live;
    private final int[] scratch;
    private final double tolerance;
    private final Budget budget;
    private int attempts;
    private int sweepings;
    private double passes;

    LiveRecovery(LiveSolution live, int[] scratch, double tolerance, Budget budget) {
        this.live = live;
        this.scratch = scratch;
        this.tolerance = tolerance;
        this.budget = budget;
    }

    /** The work so far, in passes over all edges. */
    double passes() {
        return passes;
    }

    /** Returns the clusters that it had to split, and their pieces. */
    Set<Cluster> recover(Certificate given) {
        Certificate now = given;
        double allowed = now.allowed(tolerance);
        if (now.gap() > allowed && now.misfit() >= RECOVERED * allowed) {
            return new LinkedHashSet<>();
        }
        // Later attempts follow borders that have turned a little, which leaves nothing to level close by.
        int[] disturbed = attempts++ == 0 ? live.disturbedNodes() : new int[0];
        for (int node : disturbed) {
            live.clusterOf(node).unreviewed++;
        }
        if (now.gap() > allowed && disturbed.length > 0 && sweepAround(disturbed, allowed)) {
            now = Certificate.of(live);
        }
        boolean routes = now.gap() > allowed && live.norm == Norm.L2 && attempts <= MOST_ROUTINGS;
        List<Detours.Blocked> blocked = routes ? route(disturbed, now, allowed) : List.of();
        live.disturbed.clear();
        now = routes ? Certificate.of(live) : now;
        if (now.gap() > allowed && !blocked.isEmpty()) {
            return split(blocked, allowed);
        }
        return now.gap() > allowed ? sweepWhole(now, allowed) : new LinkedHashSet<>();
    }

    /** Returns whether there was any region. */
    private boolean sweepAround(int[] nodes, double allowed) {
        double spots = 1 + nodes.length / (2.0 * live.edges.count() / live.graph.nodeCount() + 1);
        double each = allowed * Math.min(ONE_REGION, ALL_REGIONS / spots);
        double mass =
                live.clusters.stream().mapToDouble(cluster -> cluster.mass).sum();
        List<int[]> regions = new Surroundings(live, scratch, each, allowed / mass).regions(nodes);
        if (!regions.isEmpty()) {
            int size = regions.stream().mapToInt(region -> region.length).sum();
            recover(
                    new Patch(live, regions, scratch, budget.parallel()),
                    each * regions.size() + usual(allowed, size),
                    0);
        }
        return !regions.isEmpty();
    }

    private List<Detours.Blocked> route(int[] disturbed, Certificate now, double allowed) {
        List<Cluster> due = new ArrayList<>(worst(now, allowed, 0));
        due.sort(Comparator.comparingInt(cluster -> -cluster.members.size()));
        IntList[] byCluster = new IntList[live.byId.size()];
        due.forEach(cluster -> byCluster[cluster.id] = new IntList());
        for (int node : disturbed) {
            if (byCluster[live.label[node]] != null) {
                byCluster[live.label[node]].add(node);
            }
        }
        Routing.Result[] results = new Routing.Result[due.size()];
        budget.parallel()
                .forEach(
                        due.size(),
                        at -> results[at] = new Routing(live, due.get(at), scratch)
                                .route(byCluster[due.get(at).id], NEGLIGIBLE * allowed, budget));
        for (int at = 0; at < results.length; at++) {
            Cluster cluster = due.get(at);
            passes += (double) results[at].visited() / live.graph.nodeCount();
            // A dual that balances every node proves the fusion.
            cluster.unreviewed = results[at].finished() ? 0 : cluster.unreviewed;
        }
        return Arrays.stream(results)
                .flatMap(result -> result.blocked().stream())
                .toList();
    }

    /** Splits off the worst, and all that hold more than a little of the gap. */
    private Set<Cluster> split(List<Detours.Blocked> blocked, double allowed) {
        double least = Math.min(
                LITTLE * allowed,
                blocked.stream().mapToDouble(Detours.Blocked::gap).max().orElseThrow() / 10);
        Set<Cluster> split = new LinkedHashSet<>();
        for (Detours.Blocked part : blocked) {
            if (part.gap() >= least) {
                split.add(live.clusterOf(part.nodes()[0]));
                split.add(live.splitOff(part.nodes()));
            }
        }
        return split;
    }

    private Set<Cluster> sweepWhole(Certificate now, double allowed) {
        double margin = allowed - now.misfit();
        List<Cluster> due = worst(now, allowed, usual(margin, 1));
        double left = now.gap() - due.stream().mapToDouble(Cluster::scatter).sum();
        int nodes = due.stream().mapToInt(cluster -> cluster.members.size()).sum();
        Patch patch = new Patch(
                live, due.stream().map(cluster -> cluster.members.toArray()).toList(), scratch, budget.parallel());
        double target = sweepings == 0 ? Math.max(goal(now, allowed) - left, usual(margin, nodes)) : allowed - left;
        Recovery.Attempt attempt = recover(patch, target, Math.min(sweepings++, MOST_EFFORT));
        return Certificate.of(live).gap() > allowed ? patch.split(attempt.withoutViolations()) : new LinkedHashSet<>();
    }

    /** The clusters with the most scatter for their size, as many as meet the goal if each of their nodes keeps so much. */
    private List<Cluster> worst(Certificate now, double allowed, double keptEach) {
        double[] density = new double[live.byId.size()];
        double[] gain = new double[density.length];
        for (Cluster cluster : live.clusters) {
            double scatter = cluster.scatter();
            density[cluster.id] = scatter / cluster.members.size();
            gain[cluster.id] = scatter - keptEach * cluster.members.size();
        }
        return Largest.until(density, gain, now.gap() - goal(now, allowed))
                .mapToObj(live.byId::get)
                .toList();
    }

    private static double goal(Certificate now, double allowed) {
        return now.misfit() + RECOVERED * (allowed - now.misfit());
    }

    /** Half of what falls to so many nodes. */
    private double usual(double gap, int nodes) {
        return gap / 2 * nodes / live.graph.nodeCount();
    }

    private Recovery.Attempt recover(Patch patch, double target, int effort) {
        Recovery.Attempt attempt = patch.recover(target, effort, tolerance, budget);
        passes += attempt.passes() * patch.edgeCount() / Math.max(1, live.edges.count());
        return attempt;
    }
}
