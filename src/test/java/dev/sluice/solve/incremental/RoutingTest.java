package dev.sluice.solve.incremental;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.sluice.core.compute.IntList;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Partition;
import dev.sluice.core.graph.Points;
import dev.sluice.neighbors.exact.GraphRule;
import dev.sluice.neighbors.exact.NeighborGraph;
import dev.sluice.neighbors.incremental.LiveEdges;
import dev.sluice.neighbors.incremental.LiveGraph;
import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.dual.Workspace;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.Norm;
import dev.sluice.solve.problem.Solution;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Points in the unit square, which are taken for one cluster with no flow yet. */
class RoutingTest {
    private static final int NODES = 400;

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void aClusterThatHoldsIsBalancedThoughNoTreeCouldCarryItsLoads(int seed) {
        LiveSolution live = square(seed, 3);
        Routing.Result result = route(live);
        assertThat(result.finished()).isTrue();
        assertThat(result.blocked()).isEmpty();
        assertThat(result.visited()).as("with detours").isGreaterThan(NODES);
        assertThat(scatter(live)).isLessThan(1e-9);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void oneThatDoesNotHoldHasDisjointSetsThatNoLoadLeaves(int seed) {
        LiveSolution live = square(seed, 0.2);
        Routing.Result result = route(live);
        assertThat(result.blocked().stream()
                        .flatMapToInt(set -> Arrays.stream(set.nodes()))
                        .toArray())
                .isNotEmpty()
                .doesNotHaveDuplicates();
        assertThat(scatter(live)).isGreaterThan(1);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void nodesThatLeaveAndComeBackAreRoutedAgain(int seed) {
        LiveSolution live = square(seed, 30);
        Cluster whole = live.clusterOf(0);
        for (int turn = 0; turn < 4; turn++) {
            Routing.Result unused = route(live);
            double side = 0.2 * (turn + 1);
            int[] left = IntStream.range(0, NODES)
                    .filter(node -> live.points[2 * node] < side)
                    .toArray();
            Cluster part = live.splitOff(left);
            int[] cut = part.borders.get(whole.id).edges.toArray();
            assertThat(cut)
                    .containsExactlyInAnyOrder(IntStream.range(0, live.edges.bound())
                            .filter(edge -> live.label[live.edges.from(edge)] != live.label[live.edges.to(edge)])
                            .toArray());
            Arrays.stream(cut).forEach(edge -> live.set(edge, new double[2]));
            live.move(left, whole);
            assertThat(live.borders.fusedEdges()).isEqualTo(live.edges.count());
            assertThat(scatter(live)).isGreaterThan(1);
            assertThat(route(live).blocked()).isEmpty();
            assertThat(scatter(live)).isLessThan(1e-9);
        }
    }

    private static LiveSolution square(int seed, double lambda) {
        NeighborGraph graph = NeighborGraph.build(
                new Points(new Random(seed).doubles(2 * NODES).toArray(), NODES, 2),
                new double[0],
                new GraphRule(10, OptionalDouble.of(0.5), false, false),
                Parallel.SERIAL);
        return new LiveSolution(
                new LiveGraph(graph),
                Norm.L2,
                lambda,
                new Solution(new Partition(new int[NODES], 1), Points.zeros(1, 2), 0, 0),
                new Dual(new double[2 * graph.graph().edges().count()], new double[2 * NODES]));
    }

    private static Routing.Result route(LiveSolution live) {
        int[] scratch = new int[live.mass.length];
        Arrays.fill(scratch, -1);
        IntList disturbed = new IntList();
        Arrays.stream(live.disturbedNodes()).forEach(disturbed::add);
        Budget budget = new Budget(Parallel.SERIAL, new Workspace(), Long.MAX_VALUE, System.nanoTime(), Long.MAX_VALUE);
        Routing.Result result = new Routing(live, live.clusterOf(0), scratch).route(disturbed, 1e-15, budget);
        assertThat(scratch).containsOnly(-1);
        return result;
    }

    /** By its definition, from a Z that must be feasible. The running sums must agree. */
    private static double scatter(LiveSolution live) {
        double[] sum = new double[2];
        double squares = 0;
        for (int node = 0; node < NODES; node++) {
            double[] y = live.graph.nodes().row(node);
            for (int end : live.edges.ends(node)) {
                double[] z = Arrays.copyOfRange(live.z, end / 2 * 2, end / 2 * 2 + 2);
                assertThat(Norm.L2.value(z, 0, 2)).isLessThanOrEqualTo(live.radius(end / 2) * (1 + 1e-12));
                Vectors.add(-LiveEdges.sign(end), z, y);
            }
            Vectors.add(1, y, sum);
            squares += Vectors.dot(y, y);
        }
        double scatter = (squares - Vectors.dot(sum, sum) / NODES) / 2;
        assertThat(live.clusterOf(0).scatter()).isCloseTo(scatter, within(1e-8));
        return scatter;
    }
}
