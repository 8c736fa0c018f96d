package dev.sluice.neighbors.exact;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.sluice.cluster.Edge;
import dev.sluice.core.compute.Distance;
import dev.sluice.core.compute.IntList;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.GaussianWeights;
import dev.sluice.core.graph.Graph;
import dev.sluice.core.graph.Points;
import dev.sluice.core.graph.RowChange;
import dev.sluice.neighbors.incremental.LiveEdges;
import dev.sluice.neighbors.incremental.LiveGraph;
import dev.sluice.testing.Oracle;
import dev.sluice.testing.Samples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NeighborGraphTest {
    private static final Parallel THREADS = new Parallel(3);

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 10, 20, 40, 150})
    void equalsBruteForce(int dimension) {
        Random random = new Random(dimension);
        for (int count : new int[] {1, 2, 9, 40, 1500}) {
            double[][] points = Samples.blobs(random, count, dimension);
            int k = 1 + random.nextInt(12);
            Graph graph = build(points, k, false).graph();
            List<Edge> expected = Oracle.edges(points, k, 0.5);
            assertThat(graph.edges().count()).isEqualTo(expected.size());
            for (Edge edge : expected) {
                int found = graph.edges().find(graph.nodeOfRow()[edge.from()], graph.nodeOfRow()[edge.to()]);
                assertThat(graph.edges().weight()[found]).isCloseTo(edge.weight(), within(1e-12));
            }
        }
    }

    @Test
    void tiesDoNotDependOnRowOrder() {
        List<double[]> grid = new ArrayList<>();
        IntStream.range(0, 400).forEach(i -> grid.add(new double[] {i % 20 + (i % 20 / 5) * 9, Math.floorDiv(i, 20)}));
        grid.addAll(List.copyOf(grid.subList(0, 30)));
        Map<String, Double> expected =
                describe(build(grid.toArray(double[][]::new), 6, true).graph());
        for (int seed = 0; seed < 5; seed++) {
            Collections.shuffle(grid, new Random(seed));
            assertThat(describe(build(grid.toArray(double[][]::new), 6, true).graph()))
                    .isEqualTo(expected);
        }
    }

    @Test
    void connectsAlongTheMinimumSpanningTree() {
        double[][] pairs = {{0}, {1}, {100}, {101}, {10}, {11}, {130}, {131}};
        Set<String> added =
                new HashSet<>(describe(build(pairs, 1, true).graph()).keySet());
        added.removeAll(describe(build(pairs, 1, false).graph()).keySet());
        assertThat(added).containsExactlyInAnyOrder("[1.0] [10.0]", "[11.0] [100.0]", "[101.0] [130.0]");
        assertThat(build(pairs, 1, true)
                        .graph()
                        .edges()
                        .components(GaussianWeights.WEAK_WEIGHT)
                        .count())
                .isOne();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15})
    @Tag("slow")
    void aGraphThatChangesInPlaceEqualsOneBuiltFromScratch(int seed) {
        Random random = new Random(seed);
        int dimension = new int[] {2, 1, 3, 12}[seed % 4];
        GraphRule rule = new GraphRule(4, OptionalDouble.of(0.5), seed % 3 > 0, seed >= 8);
        // Coarse coordinates make ties and duplicates.
        double grain = seed % 8 < 4 ? 1e9 : 12;
        Supplier<double[]> point = () -> random.doubles(dimension, 0, 3)
                .map(x -> Math.rint(x * x * x * grain) / grain)
                .toArray();
        List<double[]> rows = Stream.generate(point).limit(300).toList();
        LiveGraph live = new LiveGraph(
                NeighborGraph.build(Samples.flat(rows.toArray(double[][]::new)), new double[0], rule, THREADS));
        int exact = 0;
        for (int step = 0; step < 50; step++) {
            List<double[]> next = new ArrayList<>();
            List<double[]> added = new ArrayList<>();
            IntList removed = new IntList();
            IntList order = new IntList();
            for (int row = 0; row < rows.size(); row++) {
                if (random.nextDouble() >= step % 3 * 0.003) {
                    next.add(rows.get(row));
                    order.add(row - removed.size());
                } else {
                    removed.add(row);
                }
                if (step % 5 > 0 && random.nextDouble() < 0.008) {
                    added.add(point.get());
                    next.add(added.get(added.size() - 1));
                    order.add(-added.size());
                }
            }
            int kept = rows.size() - removed.size();
            RowChange change = new RowChange(
                    removed.toArray(),
                    new int[0],
                    added.isEmpty() ? Points.zeros(0, dimension) : Samples.flat(added.toArray(double[][]::new)),
                    added.stream().mapToDouble(unused -> 1).toArray(),
                    Arrays.stream(order.toArray())
                            .map(row -> row < 0 ? kept + ~row : row)
                            .toArray());
            live = live.canTake(change)
                    ? live
                    : new LiveGraph(live.frozen(THREADS).graph());
            live.apply(change, new Deaf());
            Points all = Samples.flat(next.toArray(double[][]::new));
            Map<String, Double> expected = describe(
                    NeighborGraph.build(all, new double[0], rule, THREADS).graph());
            Graph frozen = live.frozen(THREADS).graph().graph();
            assertThat(describe(frozen)).isEqualTo(expected);
            assertThat(frozen.rows().points().values()).isEqualTo(all.values());
            if (live.isExact()) {
                exact++;
                assertThat(describe(live)).isEqualTo(expected);
            }
            rows = next;
        }
        assertThat(exact).isPositive();
    }

    private static final class Deaf implements LiveGraph.Listener {
        @Override
        public void nodeLeaves(int node) {}

        @Override
        public void nodeArrived(int node) {}

        @Override
        public void edgeLeaves(int edge) {}

        @Override
        public void edgeArrived(int edge) {}

        @Override
        public void edgeReweighed(int edge) {}
    }

    private static Map<String, Double> describe(LiveGraph live) {
        Map<String, Double> weights = new HashMap<>();
        LiveEdges edges = live.edges();
        for (int node = 0; node < live.mass().length; node++) {
            for (int end : edges.ends(node)) {
                weights.put(ends(live.nodes(), node, edges.across(end)), (double) (float) edges.weight(end / 2));
            }
        }
        assertThat(weights).hasSize(edges.count());
        return weights;
    }

    @ParameterizedTest
    @ValueSource(ints = {17, 24, 131, 784})
    void vectorDistancesEqualScalarOnes(int dimension) {
        double[] rows = new Random(dimension).doubles(2L * dimension).toArray();
        double expected = Distance.SCALAR.forDimension(dimension).between(rows, 0, rows, 1, Double.POSITIVE_INFINITY);
        Distance vector = Distance.VECTOR.forDimension(dimension);
        assertThat(vector.between(rows, 0, rows, 1, Double.POSITIVE_INFINITY))
                .isCloseTo(expected, withinPercentage(1e-11))
                .isEqualTo(vector.between(rows, 1, rows, 0, Double.POSITIVE_INFINITY));
        assertThat(vector.between(rows, 0, rows, 1, expected / 10)).isGreaterThan(expected / 10);
    }

    private static NeighborGraph build(double[][] points, int neighbors, boolean connect) {
        return NeighborGraph.build(
                Samples.flat(points),
                new double[0],
                new GraphRule(neighbors, OptionalDouble.of(0.5), connect, false),
                THREADS);
    }

    /** The edges by their ends' coordinates, which no numbering changes. */
    private static Map<String, Double> describe(Graph graph) {
        return IntStream.range(0, graph.edges().count())
                .boxed()
                .collect(Collectors.toMap(
                        edge -> ends(
                                graph.nodes(),
                                graph.edges().from()[edge],
                                graph.edges().to()[edge]),
                        edge -> (double) (float) graph.edges().weight()[edge]));
    }

    private static String ends(Points nodes, int one, int other) {
        return Stream.of(one, other)
                .map(nodes::row)
                .sorted(Arrays::compare)
                .map(Arrays::toString)
                .collect(Collectors.joining(" "));
    }
}
