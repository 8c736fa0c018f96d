package dev.sluice.groups.select;

import dev.sluice.core.compute.Activity;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Graph;
import dev.sluice.core.graph.Partition;
import dev.sluice.core.graph.Points;
import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.problem.Norm;
import dev.sluice.solve.sieve.Method;
import dev.sluice.solve.sieve.SolutionPath;
import dev.sluice.solve.solver.Ssnal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Walks the whole path roughly. What has fused is contracted for good, so each step works on a smaller graph. The true
 * path can split a cluster again, so a scouted level proposes an answer and certifies nothing.
 */
public final class Scout {
    /** Times the typical edge's own λ: pairs and triples have begun to fuse. */
    private static final double FIRST_SHARE = 0.2;

    public static final double RATIO = 1.25;
    /** A round of {@link Pairing} that leaves more than this share of the nodes is the last. */
    private static final double STALLED = 0.9;

    private static final int FEW_NODES = 100;
    private static final int MOST_TRIES = 10;
    private static final double LARGEST_LAMBDA = 1e99;
    private static final double TOLERANCE = 1e-5;

    /** A smaller graph must start cold, which pays once it has no more than this share of the nodes. */
    private static final double WORTH_CONTRACTING = 0.6;

    /** The levels by ascending λ, each different from the last; they are complete unless a limit ended the walk. */
    public record Walk(List<Level> levels, int mostNodes, boolean complete) {}

    private Scout() {}

    /** A graph of more nodes than so many is first contracted to that by {@link Pairing}. */
    public static Walk walk(Graph whole, Norm norm, int mostNodes, Supplier<Budget> budgets) {
        Activity.begin("scouting the path", 0);
        Method method = new Method(new Ssnal(), Method.Sieving.ENHANCED, false, TOLERANCE, false);
        Graph graph = norm == Norm.L2 ? Sketch.of(whole) : whole;
        Partition contracted = Partition.singletons(whole.nodes().count());
        for (double before = Double.POSITIVE_INFINITY;
                contracted.count() > mostNodes && contracted.count() < STALLED * before; ) {
            before = contracted.count();
            Partition pairs = Pairing.of(graph, budgets.get().parallel());
            graph = contract(graph, pairs, budgets.get().parallel());
            contracted = contracted.merge(pairs);
        }
        SolutionPath path = new SolutionPath(graph, norm);
        List<Level> levels = new ArrayList<>();
        boolean converged = true;
        for (double lambda = firstLambda(path, graph, method, budgets); ; lambda *= RATIO) {
            Budget budget = budgets.get();
            Partition clusters =
                    path.algorithm4(lambda, method, budget).solution().clusters();
            converged &= budget.iterationsLeft() > 0;
            Partition all = contracted.merge(clusters);
            if (levels.isEmpty() || levels.get(levels.size() - 1).clusters().count() != all.count()) {
                levels.add(new Level(lambda, all));
            }
            boolean ended = !graph.edges().isCutBy(clusters) || lambda > LARGEST_LAMBDA;
            if (ended || budget.outOfTime()) {
                return new Walk(levels, mostNodes, converged && !budget.outOfTime());
            }
            if (clusters.count() < WORTH_CONTRACTING * graph.nodes().count()) {
                graph = contract(graph, clusters, budget.parallel());
                contracted = all;
                path = new SolutionPath(graph, norm);
            }
        }
    }

    /** Among few points the typical edge can be one between groups, and its λ past their fusing. */
    private static double firstLambda(SolutionPath path, Graph graph, Method method, Supplier<Budget> budgets) {
        int nodes = graph.nodes().count();
        double lambda = FIRST_SHARE * path.problem(0).typicalLambda();
        for (int tries = 0;
                nodes <= FEW_NODES
                        && tries < MOST_TRIES
                        && 2
                                        * path.algorithm4(lambda, method, budgets.get())
                                                .solution()
                                                .clusters()
                                                .count()
                                < nodes;
                tries++) {
            lambda /= 100;
        }
        return lambda;
    }

    private static Graph contract(Graph graph, Partition clusters, Parallel parallel) {
        int d = graph.nodes().dimension();
        int[] labels = clusters.labels();
        double[] mass = new double[clusters.count()];
        IntStream.range(0, labels.length).forEach(node -> mass[labels[node]] += graph.mass()[node]);
        Points means = Points.zeros(clusters.count(), d);
        for (int node = 0; node < labels.length; node++) {
            double share = graph.mass()[node] / mass[labels[node]];
            for (int k = 0; k < d; k++) {
                means.values()[labels[node] * d + k] += share * graph.nodes().values()[node * d + k];
            }
        }
        return Graph.of(means, mass, graph.edges().contracted(clusters, parallel));
    }
}
