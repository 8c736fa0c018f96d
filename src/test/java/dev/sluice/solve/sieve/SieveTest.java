package dev.sluice.solve.sieve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.cluster.Edge;
import dev.sluice.cluster.Options;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Graph;
import dev.sluice.core.graph.Partition;
import dev.sluice.neighbors.exact.GraphRule;
import dev.sluice.neighbors.exact.NeighborGraph;
import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.dual.Workspace;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.Moments;
import dev.sluice.solve.problem.Norm;
import dev.sluice.solve.problem.Problem;
import dev.sluice.solve.problem.Solution;
import dev.sluice.solve.solver.Admm;
import dev.sluice.solve.solver.Ama;
import dev.sluice.solve.solver.Solver;
import dev.sluice.solve.solver.Ssnal;
import dev.sluice.testing.Oracle;
import dev.sluice.testing.Samples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class SieveTest {
    static Stream<Arguments> methods() {
        List<Arguments> methods = new ArrayList<>();
        for (Norm norm : Norm.values()) {
            for (Method.Sieving sieving : Method.Sieving.values()) {
                for (Solver solver : List.of(new Ssnal(), new Admm(), new Ama())) {
                    methods.add(arguments(norm, new Method(solver, sieving, false, 1e-7)));
                }
                methods.add(arguments(norm, new Method(new Ssnal(), sieving, true, 1e-7)));
            }
        }
        return methods.stream();
    }

    @ParameterizedTest
    @MethodSource("methods")
    void theDualIsFeasibleAndTheGapIsTrue(Norm norm, Method method) {
        for (int seed = 0; seed < 3; seed++) {
            Random random = new Random(seed);
            SolutionPath path = new SolutionPath(
                    graph(Samples.blobs(random, 60 + random.nextInt(120), 1 + random.nextInt(5))), norm);
            for (double lambda : new double[] {0.3, 0.4, 0.35, 2, 0.02, 0.8}) {
                Solution solution = path.algorithm4(lambda, method, budget()).solution();
                double[] values = primalAndDual(path.problem(lambda), solution, path.dual());
                assertThat(solution.objective()).isCloseTo(values[0], withinPercentage(1e-9));
                assertThat((values[0] - values[1]) / (values[0] + values[1]))
                        .isBetween(-1e-13, 1e-7)
                        .isCloseTo(solution.relativeGap(), within(1e-11));
            }
        }
    }

    /** The paper's theorems: while the solution is not optimal J is not empty, so I shrinks, so the loop ends. */
    @ParameterizedTest
    @CsvSource({"PLAIN,false", "PLAIN,true", "ENHANCED,true", "ENHANCED,false"})
    void fromTheWorstStartEveryRoundButTheLastFindsViolations(Method.Sieving sieving, boolean nullSpace) {
        for (int seed = 0; seed < 6; seed++) {
            Outcome outcome = fromAllFused(seed, new Method(new Ssnal(), sieving, nullSpace, 1e-8));
            List<Round> rounds = outcome.rounds();
            assertThat(outcome.solution().relativeGap()).isLessThanOrEqualTo(1e-8);
            assertThat(rounds).hasSizeBetween(2, 30);
            assertThat(rounds.subList(0, rounds.size() - 1)).allMatch(round -> round.violations() > 0);
            if (sieving == Method.Sieving.PLAIN || nullSpace) {
                assertThat(rounds.stream().map(round -> -round.fusedEdges()).toList())
                        .isSorted()
                        .doesNotHaveDuplicates();
            }
        }
    }

    @Test
    void theEarlyCertificateNeverCostsARound() {
        for (int seed = 0; seed < 6; seed++) {
            assertThat(fromAllFused(seed, new Method(new Ssnal(), Method.Sieving.ENHANCED, true, 1e-8))
                            .rounds()
                            .size())
                    .isLessThanOrEqualTo(fromAllFused(seed, new Method(new Ssnal(), Method.Sieving.PLAIN, true, 1e-8))
                            .rounds()
                            .size());
        }
    }

    /** A rough reduced solve leaves a gap that no recovery could close. */
    @Test
    void anExcessBeyondAllScatterAsksForNoExactRecovery() {
        Graph graph = graph(HalfMoons.points(300, 1));
        Problem problem = new Problem(graph.nodes(), graph.mass(), graph.edges(), Norm.L2, 100, 0);
        Partition clusters = graph.edges().components(0);
        double scatter = Moments.of(problem, clusters, problem.newNodeValues(), Parallel.SERIAL)
                .totalScatter();
        DoubleUnaryOperator passes = excess -> new SweepRecovery(1e-6, new double[0])
                .recover(problem, clusters, Dual.zero(problem), excess, 0, budget())
                .passes();

        assertThat(passes.applyAsDouble(1.5 * scatter)).isLessThan(passes.applyAsDouble(scatter));
    }

    private static Outcome fromAllFused(int seed, Method method) {
        Graph graph = graph(HalfMoons.points(300, seed));
        Problem problem = new Problem(graph.nodes(), graph.mass(), graph.edges(), Norm.L2, 1, 0);
        return new AdaptiveSieve(problem, Dual.zero(problem), new double[0], method, budget())
                .solve(graph.edges().components(0), AdaptiveSieve.Origin.COLD, 0);
    }

    private static Graph graph(double[][] points) {
        return NeighborGraph.build(
                        Samples.flat(points),
                        new double[0],
                        new GraphRule(8, OptionalDouble.of(0.5), false, false),
                        Parallel.SERIAL)
                .graph();
    }

    private static Budget budget() {
        return new Budget(Parallel.SERIAL, new Workspace(), 1_000_000, System.nanoTime(), Long.MAX_VALUE);
    }

    /** F and D straight from their definitions, after checking that Z is feasible. */
    private static double[] primalAndDual(Problem problem, Solution solution, Dual dual) {
        int d = problem.dimension();
        Edges edges = problem.edges();
        double[][] points = IntStream.range(0, problem.nodeCount())
                .mapToObj(problem.points()::row)
                .toArray(double[][]::new);
        double[][] flow = new double[points.length][d];
        List<Edge> listed = new ArrayList<>();
        for (int edge = 0; edge < edges.count(); edge++) {
            double[] z = Arrays.copyOfRange(dual.z(), edge * d, edge * d + d);
            assertThat(Oracle.norm(Options.Norm.valueOf(problem.norm().dual().name()), z))
                    .isLessThanOrEqualTo(problem.radius(edge) * (1 + 1e-14));
            for (int k = 0; k < d; k++) {
                flow[edges.from()[edge]][k] += z[k];
                flow[edges.to()[edge]][k] -= z[k];
            }
            listed.add(new Edge(edges.from()[edge], edges.to()[edge], edges.weight()[edge]));
        }
        double value = 0;
        for (int node = 0; node < points.length; node++) {
            for (int k = 0; k < d; k++) {
                value += points[node][k] * flow[node][k] - flow[node][k] * flow[node][k] / 2;
            }
        }
        double[][] centroids = IntStream.range(0, solution.centroids().count())
                .mapToObj(solution.centroids()::row)
                .toArray(double[][]::new);
        Options.Norm norm = Options.Norm.valueOf(problem.norm().name());
        return new double[] {
            Oracle.objective(
                    points, listed, norm, problem.lambda(), solution.clusters().labels(), centroids),
            value
        };
    }
}
