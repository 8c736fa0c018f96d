package dev.sluice.live;

import dev.sluice.compute.IntList;
import dev.sluice.compute.Parallel;
import dev.sluice.flow.Budget;
import dev.sluice.graph.Edges;
import dev.sluice.graph.Partition;
import dev.sluice.graph.Points;
import dev.sluice.problem.Dual;
import dev.sluice.problem.Moments;
import dev.sluice.problem.Problem;
import dev.sluice.sieve.Doubts;
import dev.sluice.sieve.Recovery;
import dev.sluice.sieve.SweepRecovery;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** Some regions of the graph, each within one cluster, copied out as a problem of their own for dual recovery. */
final class Patch {
    private final LiveSolution live;
    /** Ascending, so that edges keep their direction. */
    private final int[] nodes;

    private final Partition regions;
    private final int[] edges;
    private final Problem problem;
    private final Dual dual;

    /** The scratch has a place for each node, and holds −1 before and after. */
    Patch(LiveSolution live, List<int[]> parts, int[] scratch) {
        this.live = live;
        nodes = IntList.concatenate(parts);
        Arrays.sort(nodes);
        for (int local = 0; local < nodes.length; local++) {
            scratch[nodes[local]] = local;
        }
        int[] labels = new int[nodes.length];
        for (int part = 0; part < parts.size(); part++) {
            for (int node : parts.get(part)) {
                labels[scratch[node]] = part;
            }
        }
        regions = new Partition(labels, parts.size());
        int[] first = new int[nodes.length + 1];
        IntList found = new IntList();
        for (int local = 0; local < nodes.length; local++) {
            collectOwned(local, scratch, found);
            first[local + 1] = found.size();
        }
        edges = found.toArray();
        Edges inside = new Edges(first, new int[edges.length], new int[edges.length], new double[edges.length]);
        for (int local = 0; local < nodes.length; local++) {
            renumber(local, scratch, inside);
        }
        for (int node : nodes) {
            scratch[node] = -1;
        }
        problem = new Problem(
                live.graph.nodes().select(nodes),
                Arrays.stream(nodes).mapToDouble(node -> live.mass[node]).toArray(),
                inside,
                live.norm,
                live.lambda,
                0);
        // The flow is that of all edges, so those that lead outside pull as they do.
        dual = new Dual(
                new Points(live.z, live.edges.bound(), live.d).select(edges).values(),
                new Points(live.flow, live.mass.length, live.d).select(nodes).values());
    }

    /** Tries to bring the regions' total scatter down to the target, and hands the dual back. */
    Recovery.Attempt recover(double target, int effort, double tolerance, Budget budget) {
        double excess =
                Moments.of(problem, regions, dual.flow(), budget.parallel()).totalScatter() - target;
        Recovery.Attempt attempt =
                new SweepRecovery(tolerance, new double[0]).recover(problem, regions, dual, excess, effort, budget);
        int d = live.d;
        for (int edge = 0; edge < edges.length; edge++) {
            for (int k = 0; k < d; k++) {
                live.z[edges[edge] * d + k] = dual.z()[edge * d + k];
            }
        }
        for (int region = 0; region < regions.count(); region++) {
            storeFlow(region);
        }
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
                Cluster part = live.newCluster(old.centroid);
                Arrays.stream(pieces.members(), pieces.start(piece), pieces.start(piece + 1))
                        .forEach(local -> live.move(nodes[local], part));
                changed.addAll(List.of(old, part));
            }
            kept[regions.labels()[first]] = true;
        }
        return changed;
    }

    Optional<Partition> loosePieces(Doubts doubts, Parallel parallel) {
        return doubts.loosePieces(problem, regions, dual, parallel);
    }

    int edgeCount() {
        return edges.length;
    }

    private void collectOwned(int local, int[] scratch, IntList found) {
        for (int end = live.edges.firstEnd(nodes[local]); end % 2 == 0; end = live.edges.nextEnd(end)) {
            int other = scratch[live.edges.across(end)];
            if (other >= 0 && regions.labels()[other] == regions.labels()[local]) {
                found.add(end / 2);
            }
        }
    }

    private void renumber(int local, int[] scratch, Edges inside) {
        for (int edge = inside.first()[local]; edge < inside.first()[local + 1]; edge++) {
            inside.from()[edge] = local;
            inside.to()[edge] = scratch[live.edges.to(edges[edge])];
            inside.weight()[edge] = live.edges.weight(edges[edge]);
        }
    }

    private void storeFlow(int region) {
        Cluster cluster = live.clusterOf(nodes[regions.members()[regions.start(region)]]);
        boolean whole = regions.size(region) == cluster.members.size();
        for (int member = regions.start(region); member < regions.start(region + 1); member++) {
            int local = regions.members()[member];
            int node = nodes[local];
            if (!whole) {
                cluster.count(-1, live.mass[node], live.points, live.flow, node);
            }
            for (int k = 0; k < live.d; k++) {
                live.flow[node * live.d + k] = dual.flow()[local * live.d + k];
            }
            if (!whole) {
                cluster.count(1, live.mass[node], live.points, live.flow, node);
            }
        }
        if (whole) {
            live.recount(cluster);
        }
    }
}
