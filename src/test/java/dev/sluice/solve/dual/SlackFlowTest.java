package dev.sluice.solve.dual;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Partition;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.Moments;
import dev.sluice.solve.problem.Norm;
import dev.sluice.solve.problem.Problem;
import dev.sluice.testing.Problems;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SlackFlowTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void stepsBalanceALongClusterFromNothing(int dimension) {
        Problem problem = strip(dimension, 1e6);
        Dual dual = Dual.zero(problem);
        Moments before = moments(problem, dual);
        SlackFlow flow = new SlackFlow(problem, Partition.whole(problem.nodeCount()), 0);
        for (int step = 0; step < 8; step++) {
            assertThat(flow.step(dual, before.means().values())).isTrue();
        }
        assertThat(moments(problem, dual).totalScatter()).isLessThan(1e-4 * before.totalScatter());
        assertThat(dual.flow())
                .containsExactly(
                        Dual.projected(problem, dual.z().clone(), Parallel.SERIAL)
                                .flow(),
                        within(1e-7));
    }

    @Test
    void aClusterThatMustSplitIsLeftToTheSweeps() {
        Problem problem = strip(2, 1);
        Dual dual = Dual.zero(problem);
        SlackFlow flow = new SlackFlow(problem, Partition.whole(problem.nodeCount()), 0);
        assertThat(flow.step(dual, moments(problem, dual).means().values())).isFalse();
        assertThat(dual.z()).containsOnly(0);
    }

    private static Problem strip(int dimension, double lambda) {
        Random random = new Random(dimension);
        double[][] points = new double[2000][];
        for (int i = 0; i < points.length; i++) {
            points[i] = random.doubles(dimension, 0, 0.02).toArray();
            points[i][0] = i / 2000.0;
        }
        return Problems.of(points, Norm.L2, lambda);
    }

    private static Moments moments(Problem problem, Dual dual) {
        return Moments.of(problem, Partition.whole(problem.nodeCount()), dual.flow(), Parallel.SERIAL);
    }
}
