package dev.sluice.solve.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Points;
import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.DualityGap;
import dev.sluice.solve.problem.EdgeSchedule;
import dev.sluice.solve.problem.Norm;
import dev.sluice.solve.problem.Polish;
import dev.sluice.solve.problem.Problem;
import dev.sluice.solve.problem.Solution;
import dev.sluice.testing.Problems;
import dev.sluice.testing.Samples;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SolverTest {
    static Stream<Solver> solvers() {
        return Stream.of(new Ssnal(), new Admm(), new Ama());
    }

    @ParameterizedTest
    @MethodSource("solvers")
    void twoMassesMoveInInverseProportion(Solver solver) {
        Edges edge =
                Edges.merge(2, new int[] {0}, new int[] {1}, new double[] {2}).edges();
        Problem problem = new Problem(new Points(new double[] {0, 10}, 2, 1), new double[] {1, 4}, edge, Norm.L2, 1, 0);
        Solution solution = solver.solve(problem, Dual.zero(problem), 1e-12, Problems.budget(1));
        assertThat(solution.centroids().values()).containsExactly(new double[] {2, 9.5}, within(1e-6));
        assertThat(solution.objective()).isCloseTo(17.5, within(1e-9));
        assertThat(solution.objective() - solution.gap()).isCloseTo(17.5, within(1e-9));
    }

    @ParameterizedTest
    @EnumSource(Norm.class)
    @Tag("slow")
    void newtonStepsAloneReachTheOptimumThatTheOthersDo(Norm norm) {
        for (int seed = 0; seed < 4; seed++) {
            Random random = new Random(seed);
            Problem problem =
                    Problems.withMasses(Problems.of(Samples.blobs(random, 150, 2 + seed), norm, 1 + 3 * seed), random);
            Budget budget = Problems.budget(1);
            Dual dual = Dual.zero(problem);
            Solution start = DualityGap.implied(problem, dual, EdgeSchedule.of(problem, Parallel.SERIAL));
            Solution newton = new Ssnal().newtonPhase(problem, dual, start, 1e-9, budget);
            assertThat(newton.relativeGap()).isLessThanOrEqualTo(1e-9);
            assertThat(budget.newtonSteps()).isBetween(1L, 400L);
            solvers()
                    .forEach(solver -> assertThat(solver.solve(problem, Dual.zero(problem), 1e-8, Problems.budget(1))
                                    .objective())
                            .isCloseTo(newton.objective(), withinPercentage(2e-6)));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3, 20})
    void polishingLowersTheObjectiveAndKeepsTheBound(int dimension) {
        Problem problem = Problems.of(Samples.blobs(new Random(dimension), 300, dimension), Norm.L2, 0.03);
        Dual dual = Dual.zero(problem);
        new Ama().solve(problem, dual, 1e-2, Problems.budget(1));
        Solution rough = DualityGap.implied(problem, dual, EdgeSchedule.of(problem, Parallel.SERIAL));
        Solution polished = Polish.of(problem, rough, dual, Parallel.SERIAL);
        assertThat(polished.objective()).isLessThan(rough.objective());
        assertThat(polished.objective() - polished.gap())
                .isCloseTo(rough.objective() - rough.gap(), withinPercentage(1e-9));
    }

    /** Heavy, close points: rounding in plain floats would stall the sweeps and call for Newton steps. */
    @ParameterizedTest
    @ValueSource(ints = {2, 3})
    @Tag("slow")
    void longRunsOfSweepsDoNotDrift(int dimension) {
        double[][] points = Arrays.stream(HalfMoons.points(4000, 1))
                .map(point -> Arrays.copyOf(point, dimension))
                .toArray(double[][]::new);
        Problem problem = Problems.withMasses(Problems.of(points, Norm.L2, 0.5), new Random(1));
        Budget budget = Problems.budget(1);
        assertThat(new Ssnal().solve(problem, Dual.zero(problem), 1e-8, budget).relativeGap())
                .isLessThanOrEqualTo(1e-8);
        assertThat(budget.iterations()).isGreaterThan(200);
        assertThat(budget.newtonSteps()).isZero();
    }

    @ParameterizedTest
    @MethodSource("solvers")
    void threadsChangeNothingButRounding(Solver solver) {
        Problem problem = Problems.of(Samples.blobs(new Random(5), 1200, 8), Norm.L2, 0.1);
        double alone = solver.solve(problem, Dual.zero(problem), 1e-7, Problems.budget(1))
                .objective();
        assertThat(solver.solve(problem, Dual.zero(problem), 1e-7, Problems.budget(3))
                        .objective())
                .isCloseTo(alone, withinPercentage(2e-5));
    }
}
