package dev.sluice.solve.incremental;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Points;
import dev.sluice.core.graph.RowChange;
import dev.sluice.neighbors.exact.GraphRule;
import dev.sluice.neighbors.exact.NeighborGraph;
import dev.sluice.neighbors.incremental.LiveEdges;
import dev.sluice.neighbors.incremental.LiveGraph;
import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.dual.Workspace;
import dev.sluice.solve.problem.Norm;
import dev.sluice.solve.problem.Solution;
import dev.sluice.solve.sieve.Method;
import dev.sluice.solve.sieve.SolutionPath;
import dev.sluice.solve.solver.Ssnal;
import dev.sluice.testing.Samples;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LiveSieveTest {
    private static final Method METHOD = new Method(new Ssnal(), Method.Sieving.ENHANCED, false, 1e-6);

    @ParameterizedTest
    @CsvSource({"2, 1", "2, 1e-100", "2, 1e90", "10, 1", "96, 1"})
    @Tag("slow")
    void theCertificateInPartsIsThatOfTheWholeProblem(int dimension, double scale) {
        double[][] points = Arrays.stream(Samples.blobs(new Random(dimension), 1700, dimension))
                .map(point -> Arrays.stream(point).map(value -> scale * value).toArray())
                .toArray(double[][]::new);
        GraphRule rule = new GraphRule(10, OptionalDouble.of(0.5 / scale / scale), false, false);
        NeighborGraph graph = build(points, 0, rule);
        SolutionPath path = new SolutionPath(graph.graph(), Norm.L2);
        Solution start = path.algorithm4(scale, METHOD, budget()).solution();
        LiveSieve live = new LiveSieve(new LiveGraph(graph), Norm.L2, scale, start, path.dual());
        int checked = 0;
        for (int first = 5; first <= 200; first += 5) {
            live.apply(new RowChange(
                    new int[] {0, 1, 2, 3, 4},
                    new int[0],
                    Samples.flat(Arrays.copyOfRange(points, first + 1495, first + 1500)),
                    new double[] {1, 1, 1, 1, 1},
                    new int[0]));
            Optional<LiveSieve.Result> result = live.solve(METHOD, budget());
            if (result.isPresent()) {
                check(live, result.get(), scale);
                assertThat(live.graph().edges().count())
                        .isEqualTo(build(points, first, rule).graph().edges().count());
                checked++;
            }
        }
        assertThat(checked).isGreaterThan(30);
    }

    /** F and D by their definitions. */
    private static void check(LiveSieve live, LiveSieve.Result result, double lambda) {
        Points nodes = live.graph().nodes();
        LiveEdges edges = live.graph().edges();
        int d = nodes.dimension();
        double[] z = live.state().z();
        double primal = 0;
        double dual = 0;
        int[] nodeOfRow = live.graph().rows().now().flat().nodeOfRow();
        LiveSieve.Clusters clusters = live.clusters();
        int[] labels = clusters.labels().labels();
        int[] labelOfNode = new int[nodes.count()];
        IntStream.range(0, labels.length).forEach(row -> labelOfNode[nodeOfRow[row]] = labels[row]);
        for (int node : nodeOfRow) {
            double[] centroid = clusters.centroids().row(labelOfNode[node]);
            double[] flow = new double[d];
            for (int end : edges.ends(node)) {
                double radius = lambda * edges.weight(end / 2);
                assertThat(Norm.L2.value(z, end / 2 * d, d)).isLessThanOrEqualTo(radius * (1 + 1e-12));
                Vectors.add(end % 2 == 0 ? 1 : -1, Arrays.copyOfRange(z, end / 2 * d, end / 2 * d + d), flow);
                primal += radius / 2 * distance(centroid, clusters.centroids().row(labelOfNode[edges.across(end)]));
            }
            primal += Math.pow(distance(centroid, nodes.row(node)), 2) / 2;
            dual += Vectors.dot(nodes.row(node), flow) - Vectors.dot(flow, flow) / 2;
        }
        assertThat(result.objective()).isCloseTo(primal, withinPercentage(1e-8));
        assertThat(result.objective() - result.gap()).isCloseTo(dual, withinPercentage(1e-8));
        assertThat((primal - dual) / (primal + dual)).isLessThanOrEqualTo(1e-6);
    }

    private static double distance(double[] one, double[] other) {
        double[] apart = one.clone();
        Vectors.add(-1, other, apart);
        return Norm.L2.value(apart, 0, apart.length);
    }

    private static NeighborGraph build(double[][] points, int first, GraphRule rule) {
        return NeighborGraph.build(
                Samples.flat(Arrays.copyOfRange(points, first, first + 1500)), new double[0], rule, Parallel.SERIAL);
    }

    private static Budget budget() {
        return new Budget(new Parallel(2), new Workspace(), Long.MAX_VALUE, System.nanoTime(), Long.MAX_VALUE);
    }
}
