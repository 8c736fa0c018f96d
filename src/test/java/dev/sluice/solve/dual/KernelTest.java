package dev.sluice.solve.dual;

import static dev.sluice.testing.Close.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Partition;
import dev.sluice.core.graph.Points;
import dev.sluice.solve.linear.LaplacianFactor;
import dev.sluice.solve.linear.MinimumDegree;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.Norm;
import dev.sluice.solve.problem.Problem;
import dev.sluice.solve.problem.Rows;
import dev.sluice.testing.Problems;
import dev.sluice.testing.Samples;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class KernelTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 3, 4, 5, 8, 10, 33})
    void sweepsOfRowsEqualTheReference(int dimension) {
        Problem unit = Problems.of(Samples.blobs(new Random(dimension), 600, dimension), Norm.L2, 0.05);
        for (Problem problem : List.of(unit, Problems.withMasses(unit, new Random(1)))) {
            assertEqualsTheReference(Problems.loaded(problem), problem);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void sweepsOfPairsEqualTheReference(boolean steady) {
        Problem unit = Problems.of(HalfMoons.points(1501, 1), Norm.L2, 0.02);
        for (Problem problem : List.of(unit, Problems.withMasses(unit, new Random(1)))) {
            assertEqualsTheReference(
                    Problems.load(Sweeps.newPairSweeps(Problems.block(problem)), problem, steady), problem);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {32, 37})
    void sweepsInPlaceEqualThoseOnACopyAndLeaveATrueDual(int dimension) {
        Random random = new Random(dimension);
        Problem problem = Problems.withMasses(Problems.of(Samples.blobs(random, 300, dimension), Norm.L2, 0.5), random);
        Dual dual = Dual.zero(problem);
        Sweeps.State inPlace = new InPlaceSweeps(Problems.block(problem), problem, dual);
        inPlace.load(problem, dual, new double[dimension], problem.nodeCount(), false);
        FloatSweeps onCopy = Problems.loaded(problem);
        Dual expected = exercise(onCopy, problem);
        exercise(inPlace, problem, dual);
        assertClose(dual.z(), expected.z(), 1e-9);

        inPlace.forward(0.9);
        inPlace.store(problem, dual);
        onCopy.forward(0.9);
        onCopy.store(problem, expected);
        assertClose(dual.z(), expected.z(), 5e-3);
        Dual checked = Dual.projected(problem, dual.z().clone(), Parallel.SERIAL);
        assertClose(dual.z(), checked.z(), 1e-12);
        assertClose(dual.flow(), checked.flow(), 1e-12);
    }

    @ParameterizedTest
    @ValueSource(ints = {8, 10, 37})
    void vectorRowsEqualScalarOnes(int d) {
        double[] scalar = new Random(d).doubles(4L * d, -1, 1).toArray();
        double[] vector = scalar.clone();
        assertThat(exercise(Rows.VECTOR.forDimension(d), vector, d))
                .isCloseTo(exercise(Rows.SCALAR.forDimension(d), scalar, d), within(1e-12));
        assertClose(vector, scalar, 1e-12);
    }

    @Test
    void theEdgesOfARunShareNoNodeEvenAtAHub() {
        int n = 200;
        int[] spokes = IntStream.range(1, n).toArray();
        Edges star = Edges.merge(n, spokes, new int[n - 1], new double[n - 1]).edges();
        SweepOrder block = new SweepOrder();
        block.select(
                new Problem(Points.zeros(n, 2), new double[n], star, Norm.L2, 1, 0),
                Partition.whole(n),
                0,
                Parallel.SERIAL);
        assertThat(block.runStart).isEqualTo(IntStream.range(0, n).toArray());
        assertThat(Arrays.copyOf(block.edges, block.edgeCount))
                .doesNotHaveDuplicates()
                .hasSize(n - 1);
    }

    @ParameterizedTest
    @EnumSource(Norm.class)
    void aProjectionIsTheNearestPointOfTheBall(Norm norm) {
        Random random = new Random(1);
        for (int trial = 0; trial < 300; trial++) {
            int d = 1 + random.nextInt(6);
            double radius = 2 * random.nextDouble();
            double[] v = random.doubles(d, -2, 2).toArray();
            double[] projected = v.clone();
            boolean inside = norm.project(projected, 0, d, radius) == 1;
            assertThat(inside).isEqualTo(norm.dual().value(v, 0, d) < radius);
            assertThat(norm.dual().value(projected, 0, d)).isLessThanOrEqualTo(radius * (1 + 1e-15));
            // v − Π(v) is normal to the ball at Π(v).
            Vectors.add(-1, projected, v);
            assertThat(Vectors.dot(v, projected)).isCloseTo(radius * norm.value(v, 0, d), within(1e-12));
        }
    }

    @Test
    void theFactorSolvesItsSystemWithLittleFill() {
        Problem problem = Problems.of(HalfMoons.points(3000, 1), Norm.L2, 1);
        Edges edges = problem.edges();
        assertThat(MinimumDegree.of(edges, Long.MAX_VALUE).orElseThrow().nonzeros())
                .isLessThan(5L * edges.count());
        assertThat(MinimumDegree.of(edges, edges.count() / 2)).isEmpty();
        LaplacianFactor factor = LaplacianFactor.required(edges, 2, "the test");
        assertThat(factor.factor(problem.mass(), edge -> 7)).isTrue();
        double[] x = problem.newNodeValues();
        factor.solve(problem.points().values(), x);
        double[] product = x.clone();
        for (int at = 0; at < 2 * edges.count(); at++) {
            int i = 2 * edges.from()[at / 2] + at % 2;
            int j = 2 * edges.to()[at / 2] + at % 2;
            product[i] += 7 * (x[i] - x[j]);
            product[j] -= 7 * (x[i] - x[j]);
        }
        Vectors.add(-1, problem.points().values(), product);
        assertThat(Norm.LINF.value(product, 0, product.length)).isLessThan(1e-10);
    }

    private static void assertEqualsTheReference(Sweeps.State kernel, Problem problem) {
        Dual expected = Dual.zero(problem);
        Sweeps.State reference = new DoubleSweeps(Problems.block(problem), problem);
        reference.load(problem, expected, new double[problem.dimension()], problem.nodeCount(), false);
        exercise(reference, problem, expected);

        assertThat(expected.flow())
                .containsExactly(
                        Dual.projected(problem, expected.z().clone(), Parallel.SERIAL)
                                .flow(),
                        within(1e-12));
        assertClose(exercise(kernel, problem).z(), expected.z(), 1e-4);
        assertThat(kernel.scatter()).isCloseTo(reference.scatter(), withinPercentage(0.01));
        assertClose(offsets(kernel, problem), offsets(reference, problem), 1e-4);

        // The velocities show in one more step with momentum.
        Dual actual = Dual.zero(problem);
        kernel.forward(0.9);
        kernel.store(problem, actual);
        reference.forward(0.9);
        reference.store(problem, expected);
        assertClose(actual.z(), expected.z(), 1e-4);
    }

    private static double[] offsets(Sweeps.State state, Problem problem) {
        int d = problem.dimension();
        return IntStream.range(0, problem.nodeCount() * d)
                .mapToDouble(at -> state.offset(at / d, at % d))
                .toArray();
    }

    private static Dual exercise(Sweeps.State state, Problem problem) {
        return exercise(state, problem, Dual.zero(problem));
    }

    private static Dual exercise(Sweeps.State state, Problem problem, Dual dual) {
        state.forward(0);
        state.stretch(problem, new double[problem.dimension()], 0.5);
        state.forward(0.4);
        state.backward();
        state.store(problem, dual);
        return dual;
    }

    private static double exercise(Rows rows, double[] values, int d) {
        rows.combine(0.3, values, 0, -2, values, d);
        rows.send(values, d, values, 2 * d, 3 * d);
        return rows.project(Norm.L2, values, 2 * d, 0.7) + rows.dot(values, 2 * d, values, 3 * d);
    }
}
