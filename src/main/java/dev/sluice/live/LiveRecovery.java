package dev.sluice.live;

import dev.sluice.flow.Budget;
import dev.sluice.problem.Norm;
import dev.sluice.sieve.Recovery;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Dual recovery for one solve, by the cheapest means that meets the gap: sweeps close to the change, routing across the
 * clusters that it touched, and last the sieve's own recovery in those that hold most of the gap.
 */
final class LiveRecovery {
    private static final int MOST_EFFORT = 4;

    /** The shares of the allowed gap that the regions around one change may leave together, and each of them. */
    private static final double ALL_REGIONS = 0.1;

    private static final double ONE_REGION = 0.01;

    /** What routing may leave at a node without a region around it. */
    private static final double NEGLIGIBLE = 0.001;

    /** Recovery waits for a misfit below this share, and aims at as much of the rest, which leaves room for the next changes. */
    private static final double RECOVERED = 0.7;

    private final LiveSolution live;
    private final int[] scratch;
    private final double tolerance;
    private final Budget budget;
    private final Set<Integer> counted = new HashSet<>();
    private int attempts;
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
    Set<Cluster> recover() {
        Certificate now = Certificate.of(live);
        double allowed = now.allowed(tolerance);
        if (now.gap() > allowed && now.misfit() >= RECOVERED * allowed) {
            return Set.of();
        }
        Set<Integer> disturbed = new LinkedHashSet<>(live.disturbed);
        live.disturbed.clear();
        disturbed.stream().filter(counted::add).forEach(node -> live.clusterOf(node).unreviewed++);
        if (attempts == 0 && now.gap() > allowed) {
            sweepAround(disturbed, allowed);
        }
        if (live.norm == Norm.L2 && exceeds(allowed)) {
            Set<Integer> stuck = route(disturbed, allowed);
            if (exceeds(allowed)) {
                sweepAround(stuck, allowed);
            }
        }
        Set<Cluster> split = exceeds(allowed) ? recoverWhole(allowed) : Set.of();
        attempts++;
        return split;
    }

    private boolean exceeds(double allowed) {
        return Certificate.of(live).gap() > allowed;
    }

    private void sweepAround(Set<Integer> nodes, double allowed) {
        double spots = 1 + nodes.size() / (2.0 * live.edges.count() / live.graph.nodeCount() + 1);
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
    }

    /** Routes each cluster that is far above its share. Returns the nodes where flows got stuck. */
    private Set<Integer> route(Set<Integer> disturbed, double allowed) {
        Map<Cluster, List<Integer>> spots = disturbed.stream().collect(Collectors.groupingBy(live::clusterOf));
        List<Cluster> due = spots.keySet().stream()
                .filter(cluster ->
                        cluster.scatter() > ONE_REGION * allowed + 2 * usual(allowed, cluster.members.size()))
                .sorted(Comparator.comparingInt((Cluster cluster) -> -cluster.members.size())
                        .thenComparingInt(cluster -> cluster.id))
                .toList();
        int[][] stuck = new int[due.size()][];
        budget.parallel()
                .forEach(
                        due.size(),
                        at -> stuck[at] = new FanRouting(live, due.get(at), scratch)
                                .route(Objects.requireNonNull(spots.get(due.get(at))), NEGLIGIBLE * allowed));
        passes += due.stream().mapToDouble(cluster -> cluster.members.size()).sum() / live.graph.nodeCount();
        return Arrays.stream(stuck)
                .flatMapToInt(Arrays::stream)
                .boxed()
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    private Set<Cluster> recoverWhole(double allowed) {
        Certificate now = Certificate.of(live);
        double room = allowed - now.misfit();
        double goal = now.misfit() + RECOVERED * room;
        double left = now.gap();
        int nodes = 0;
        List<int[]> worst = new ArrayList<>();
        for (Cluster cluster : live.clusters.stream()
                .filter(other -> other.scatter() > 0)
                .sorted(Comparator.comparingDouble(other -> -other.scatter() / other.members.size()))
                .toList()) {
            // Those that are taken may keep their usual share.
            if (left + usual(room, nodes) <= goal) {
                break;
            }
            worst.add(cluster.members.toArray());
            nodes += cluster.members.size();
            left -= cluster.scatter();
        }
        Patch patch = new Patch(live, worst, scratch, budget.parallel());
        Recovery.Attempt attempt = recover(
                patch,
                attempts == 0 ? Math.max(goal - left, usual(room, nodes)) : allowed - left,
                Math.min(attempts, MOST_EFFORT));
        return exceeds(allowed) ? patch.split(attempt.withoutViolations()) : Set.of();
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
