package dev.sluice.testing;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Graph;
import dev.sluice.core.graph.Partition;
import dev.sluice.neighbors.exact.GraphRule;
import dev.sluice.neighbors.exact.NeighborGraph;
import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.dual.FloatSweeps;
import dev.sluice.solve.dual.SweepOrder;
import dev.sluice.solve.dual.Sweeps;
import dev.sluice.solve.dual.Workspace;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.Norm;
import dev.sluice.solve.problem.Problem;
import java.util.OptionalDouble;
import java.util.Random;

/** Problems for the solver's tests and benchmarks. */
public final class Problems {
    private Problems() {}

    public static Problem of(double[][] points, Norm norm, double lambda) {
        Graph graph = NeighborGraph.build(
                        Samples.flat(points),
                        new double[0],
                        new GraphRule(10, OptionalDouble.of(0.5), false, false),
                        Parallel.SERIAL)
                .graph();
        return new Problem(graph.nodes(), graph.mass(), graph.edges(), norm, lambda, 0);
    }

    public static Problem withMasses(Problem problem, Random random) {
        double[] mass = random.ints(problem.nodeCount(), 1, 30).asDoubleStream().toArray();
        return new Problem(problem.points(), mass, problem.edges(), problem.norm(), problem.lambda(), 0);
    }

    public static Budget budget(int threads) {
        return new Budget(new Parallel(threads), new Workspace(), 1_000_000, System.nanoTime(), Long.MAX_VALUE);
    }

    /** The whole problem in single precision, from a zero dual. */
    public static FloatSweeps loaded(Problem problem) {
        return load(new FloatSweeps(block(problem)), problem, false);
    }

    public static <T extends Sweeps.State> T load(T state, Problem problem, boolean steady) {
        state.load(problem, Dual.zero(problem), new double[problem.dimension()], problem.nodeCount(), steady);
        return state;
    }

    public static SweepOrder block(Problem problem) {
        SweepOrder block = new SweepOrder();
        block.select(problem, Partition.whole(problem.nodeCount()), 0, Parallel.SERIAL);
        return block;
    }
}
