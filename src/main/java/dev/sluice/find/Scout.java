package dev.sluice.find;

import dev.sluice.compute.Parallel;
import dev.sluice.flow.Budget;
import dev.sluice.graph.Edges;
import dev.sluice.graph.Graph;
import dev.sluice.graph.Partition;
import dev.sluice.graph.Points;
import dev.sluice.problem.Norm;
import dev.sluice.sieve.Method;
import dev.sluice.sieve.SolutionPath;
import dev.sluice.solver.Ssnal;
import java.util.ArrayList;
import java.util.Arrays;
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
    /** Levels of very many, tiny clusters cost the most and are nobody's answer, so the walk strides through them. */
    private static final double DUST_RATIO = 2;

    private static final int DUST_CLUSTERS = 20_000;
    private static final int DUST_SIZE = 4;
    private static final double LARGEST_LAMBDA = 1e99;
    private static final double TOLERANCE = 1e-5;

    /** A smaller graph must start cold, which pays once it has no more than this share of the nodes. */
    private static final double WORTH_CONTRACTING = 0.6;

    /** The levels by ascending λ, each different from the last; they are complete unless a limit ended the walk. */
    public record Walk(List<Level> levels, boolean complete) {}

    private Scout() {}

    public static Walk walk(Graph whole, Norm norm, Supplier<Budget> budgets) {
        Method method = new Method(new Ssnal(), Method.Sieving.ENHANCED, false, TOLERANCE, false);
        Graph graph = norm == Norm.L2 ? Sketch.of(whole) : whole;
        Partition contracted = Partition.singletons(whole.nodes().count());
        SolutionPath path = new SolutionPath(graph, norm);
        List<Level> levels = new ArrayList<>();
        boolean converged = true;
        for (double lambda = FIRST_SHARE * path.problem(0).typicalLambda();
                ;
                lambda *= isDust(levels) ? DUST_RATIO : RATIO) {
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
                return new Walk(levels, converged && !budget.outOfTime());
            }
            if (clusters.count() < WORTH_CONTRACTING * graph.nodes().count()) {
                graph = contract(graph, clusters, budget.parallel());
                contracted = all;
                path = new SolutionPath(graph, norm);
            }
        }
    }

    private static boolean isDust(List<Level> levels) {
        Partition last = levels.get(levels.size() - 1).clusters();
        return last.count() > Math.max(DUST_CLUSTERS, last.labels().length / DUST_SIZE);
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
        Edges edges = graph.edges();
        int[] cut = edges.cut(clusters, parallel);
        Edges merged = Edges.merge(
                        clusters.count(),
                        Arrays.stream(cut)
                                .map(edge -> labels[edges.from()[edge]])
                                .toArray(),
                        Arrays.stream(cut).map(edge -> labels[edges.to()[edge]]).toArray(),
                        Arrays.stream(cut)
                                .mapToDouble(edge -> edges.weight()[edge])
                                .toArray())
                .edges();
        return Graph.of(means, mass, merged);
    }
}
