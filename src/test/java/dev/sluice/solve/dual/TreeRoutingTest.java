package dev.sluice.solve.dual;

import static dev.sluice.testing.Close.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Partition;
import dev.sluice.core.graph.Points;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.Moments;
import dev.sluice.solve.problem.Norm;
import dev.sluice.solve.problem.Problem;
import dev.sluice.testing.Problems;
import dev.sluice.testing.Samples;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TreeRoutingTest {
    @ParameterizedTest
    @EnumSource(Norm.class)
    @Tag("slow")
    void theDualStaysFeasibleAndHasTheScatterReported(Norm norm) {
        int exact = 0;
        int partial = 0;
        for (int seed = 0; seed < 24; seed++) {
            Random random = new Random(seed);
            Problem unit = Problems.of(Samples.blobs(random, 200, 1 + seed % 11), norm, Math.pow(10, seed % 8));
            Problem problem = Problems.withMasses(unit, random);
            Partition groups = problem.edges().components(0);
            Dual dual = Dual.projected(
                    problem,
                    random.doubles(problem.newEdgeValues().length, -1, 1).toArray(),
                    Parallel.SERIAL);
            double[] trail = dual.z().clone();
            double left = route(problem, groups, dual, Double.MAX_VALUE, trail);
            if (left == Double.POSITIVE_INFINITY) {
                continue;
            }
            Dual checked = Dual.projected(problem, dual.z().clone(), Parallel.SERIAL);
            assertClose(dual.z(), checked.z(), 1e-9);
            assertClose(dual.z(), trail, 1e-9);
            assertClose(dual.flow(), checked.flow(), 1e-8);
            assertThat(moments(problem, groups, checked).scatter()[0]).isCloseTo(left, within(1e-9 * (1 + left)));
            exact += left < 1e-12 ? 1 : 0;
            partial += left > 1 ? 1 : 0;
        }
        assertThat(exact).isPositive();
        assertThat(partial).isPositive();
    }

    @Test
    void aWeakLinkCarriesWhatItCanAndOnlyIfThatMeetsTheTarget() {
        Edges chain = Edges.merge(4, new int[] {0, 1, 2}, new int[] {1, 2, 3}, new double[] {9, 1, 9})
                .edges();
        Problem problem = new Problem(
                new Points(new double[] {0, 1, 4, 5}, 4, 1), new double[] {1, 1, 1, 1}, chain, Norm.L2, 1, 0);
        Dual dual = Dual.zero(problem);
        assertThat(route(problem, Partition.whole(4), dual, 4, new double[0])).isCloseTo(4.5, within(1e-12));
        assertThat(dual.z()).containsOnly(0);
        assertThat(route(problem, Partition.whole(4), dual, 5, new double[0])).isCloseTo(4.5, within(1e-12));
        assertClose(dual.z(), new double[] {1, 1, 1}, 1e-12);
    }

    private static double route(Problem problem, Partition groups, Dual dual, double target, double[] trail) {
        double[] centre = moments(problem, groups, dual).means().row(0);
        return new TreeRouting().route(problem, groups, 0, dual, centre, target, problem.typicalRadius(), trail);
    }

    private static Moments moments(Problem problem, Partition groups, Dual dual) {
        return Moments.of(problem, groups, dual.flow(), Parallel.SERIAL);
    }
}
