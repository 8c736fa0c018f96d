package dev.sluice.solve.incremental;

import dev.sluice.core.compute.IntList;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Partition;
import dev.sluice.core.graph.Points;
import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.Moments;
import dev.sluice.solve.problem.Problem;
import dev.sluice.solve.sieve.Doubts;
import dev.sluice.solve.sieve.Recovery;
import dev.sluice.solve.sieve.SweepRecovery;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** Some regions of the graph, each within one cluster, copied out as a problem of their own for dual recovery. */
final class Patch {
    private final LiveSolution live;
    private final Parallel parallel;

    /** Region by region, and ascending within each, so that edges keep their direction. */
    private final int[] nodes;

    private final Partition regions;

    /** Each region's edges. */
    private final int[][] edges;

    private final Problem problem;
    private final Dual dual;

    /** The scratch has a place for each node, and holds −1 before and after. */
    Patch(LiveSolution live, List<int[]> parts, int[] scratch, Parallel parallel) {
        this.live = live;
        this.parallel = parallel;
        parallel.forEach(parts.size(), part -> Arrays.sort(parts.get(part)));
        nodes = IntList.concatenate(parts);
        int[] labels = new int[nodes.length];
        for (int part = 0, local = 0; part < parts.size(); part++) {
            for (int node : parts.get(part)) {
                scratch[node] = local;
                labels[local++] = part;
            }
        }
        regions = new Partition(labels, parts.size());
        edges = new int[parts.size()][];
        int[] first = new int[nodes.length + 1];
        try {
            parallel.forEach(parts.size(), region -> edges[region] = collect(region, scratch, first));
            for (int local = 0; local < nodes.length; local++) {
                first[local + 1] += first[local];
            }
            int count = first[nodes.length];
            problem = new Problem(
                    Points.zeros(nodes.length, live.d),
                    new double[nodes.length],
                    new Edges(first, new int[count], new int[count], new double[count]),
                    live.norm,
                    live.lambda,
                    0);
            dual = new Dual(problem.newEdgeValues(), problem.newNodeValues());
            parallel.forEach(parts.size(), region -> load(region, scratch));
        } finally {
            for (int node : nodes) {
                scratch[node] = -1;
            }
        }
    }

    /** Tries to bring the regions' total scatter down to the target, and hands the dual back. */
    Recovery.Attempt recover(double target, int effort, double tolerance, Budget budget) {
        double excess = Moments.of(problem, regions, dual.flow(), parallel).totalScatter() - target;
        Recovery.Attempt attempt =
                new SweepRecovery(tolerance, new double[0]).recover(problem, regions, dual, excess, effort, budget);
        // Parts of one cluster share its sums.
        (IntStream.range(0, regions.count()).allMatch(this::isWhole) ? parallel : Parallel.SERIAL)
                .forEach(regions.count(), this::store);
        return attempt;
    }

    /** For regions that are whole clusters: the largest piece of each stays, and the others become clusters. Returns all that changed. */
    Set<Cluster> split(Partition pieces) {
        Set<Cluster> changed = new LinkedHashSet<>();
        boolean[] kept = new boolean[regions.count()];
        for (int piece : Partition.largestFirst(
                IntStream.range(0, pieces.count()).map(pieces::size).toArray())) {
            int first = pieces.members()[pieces.start(piece)];
            Cluster old = live.clusterOf(nodes[first]);
            if (kept[regions.labels()[first]]) {
                Cluster part =
                        live.splitOff(Arrays.stream(pieces.members(), pieces.start(piece), pieces.start(piece + 1))
                                .map(local -> nodes[local])
                                .toArray());
                changed.addAll(List.of(old, part));
            }
            kept[regions.labels()[first]] = true;
        }
        return changed;
    }

    Optional<Partition> loosePieces(Doubts doubts) {
        return doubts.loosePieces(problem, regions, dual, parallel);
    }

    int edgeCount() {
        return problem.edges().count();
    }

    /** The edges within the region, node by node. Notes how many each node owns, one place on. */
    private int[] collect(int region, int[] scratch, int[] owned) {
        IntList found = new IntList();
        int start = regions.start(region);
        for (int local = start; local < regions.start(region + 1); local++) {
            int before = found.size();
            for (int end : live.edges.ends(nodes[local])) {
                int other = scratch[live.edges.across(end)];
                if (other >= start && other < local) {
                    found.add(end / 2);
                }
            }
            owned[local + 1] = found.size() - before;
        }
        return found.toArray();
    }

    /** The flow is that of all edges, so those that lead outside pull as they do. */
    private void load(int region, int[] scratch) {
        Edges inside = problem.edges();
        int at = inside.first()[regions.start(region)];
        for (int edge : edges[region]) {
            inside.from()[at] = scratch[live.edges.from(edge)];
            inside.to()[at] = scratch[live.edges.to(edge)];
            inside.weight()[at] = live.edges.weight(edge);
            copy(live.z, edge, dual.z(), at++);
        }
        for (int local = regions.start(region); local < regions.start(region + 1); local++) {
            problem.mass()[local] = live.mass[nodes[local]];
            copy(live.points, nodes[local], problem.points().values(), local);
            copy(live.flow, nodes[local], dual.flow(), local);
        }
    }

    private void store(int region) {
        int at = problem.edges().first()[regions.start(region)];
        for (int edge : edges[region]) {
            copy(dual.z(), at++, live.z, edge);
        }
        Cluster cluster = live.clusterOf(nodes[regions.start(region)]);
        boolean whole = isWhole(region);
        for (int local = regions.start(region); local < regions.start(region + 1); local++) {
            int node = nodes[local];
            if (!whole) {
                cluster.countBalance(-1, live, node);
            }
            copy(dual.flow(), local, live.flow, node);
            if (!whole) {
                cluster.countBalance(1, live, node);
            }
        }
        if (whole) {
            live.recount(cluster);
        }
    }

    private boolean isWhole(int region) {
        return regions.size(region)
                == live.clusterOf(nodes[regions.start(region)]).members.size();
    }

    private void copy(double[] source, int sourceRow, double[] target, int targetRow) {
        System.arraycopy(source, sourceRow * live.d, target, targetRow * live.d, live.d);
    }
}
