package dev.sluice.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.sluice.cluster.Edge;
import dev.sluice.testing.Oracle;
import dev.sluice.testing.Samples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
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
                        .components(Kernel.WEAK_WEIGHT)
                        .count())
                .isOne();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6, 7})
    void anUpdatedGraphEqualsOneBuiltFromScratch(int seed) {
        Random random = new Random(seed);
        int dimension = new int[] {2, 1, 3, 40}[seed % 4];
        boolean connect = seed % 2 == 0;
        // Coarse coordinates make ties and duplicates.
        double grain = seed < 4 ? 1e9 : 6;
        Supplier<double[]> point = () -> random.doubles(dimension, 0, 3)
                .map(x -> Math.rint(x * x * x * grain) / grain)
                .toArray();
        List<double[]> rows = Stream.generate(point).limit(400).toList();
        NeighborGraph graph = build(rows.toArray(double[][]::new), 4, connect);
        for (int step = 0; step < 40; step++) {
            List<double[]> next = new ArrayList<>();
            List<double[]> added = new ArrayList<>();
            IntList previous = new IntList();
            double deleted = step % 3 * 0.01;
            for (int row = 0; row < rows.size(); row++) {
                if (random.nextDouble() >= deleted) {
                    next.add(rows.get(row));
                    previous.add(row);
                }
                if (step % 5 > 0 && random.nextDouble() < 0.01) {
                    added.add(point.get());
                    next.add(added.get(added.size() - 1));
                    previous.add(-1);
                }
            }
            Points fresh = added.isEmpty() ? Points.zeros(0, dimension) : Samples.flat(added.toArray(double[][]::new));
            GraphChange change = graph.update(previous.toArray(), fresh, THREADS);
            Graph after = change.graph().graph();
            assertThat(describe(after))
                    .isEqualTo(describe(
                            build(next.toArray(double[][]::new), 4, connect).graph()));
            assertThat(after.nodes().select(after.nodeOfRow()).values())
                    .isEqualTo(Samples.flat(next.toArray(double[][]::new)).values());
            for (int edge = 0; edge < after.edges().count(); edge++) {
                if (change.previousEdge()[edge] >= 0) {
                    assertThat(ends(after, edge)).isEqualTo(ends(graph.graph(), change.previousEdge()[edge]));
                }
            }
            graph = change.graph();
            rows = next;
        }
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
        return NeighborGraph.build(Samples.flat(points), neighbors, OptionalDouble.of(0.5), connect, THREADS);
    }

    /** The edges by their ends' coordinates, which no numbering changes. */
    private static Map<String, Double> describe(Graph graph) {
        return IntStream.range(0, graph.edges().count())
                .boxed()
                .collect(Collectors.toMap(edge -> ends(graph, edge), edge ->
                        (double) (float) graph.edges().weight()[edge]));
    }

    private static String ends(Graph graph, int edge) {
        return Stream.of(graph.edges().from()[edge], graph.edges().to()[edge])
                .map(graph.nodes()::row)
                .sorted(Arrays::compare)
                .map(Arrays::toString)
                .collect(Collectors.joining(" "));
    }
}
