package dev.sluice.solve.problem;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Partition;
import dev.sluice.core.graph.Points;

/** Each group's mass, mean and scatter ½ Σ mᵢ‖yᵢ − mean‖², of the points y = A − M⁻¹·flow. */
@SuppressWarnings("ArrayRecordComponent")
public record Moments(double[] mass, Points means, double[] scatter) {
    /** Those of the data itself. */
    public static Moments of(Problem problem, Partition groups, Parallel parallel) {
        return of(problem, groups, new double[0], parallel);
    }

    public static Moments of(Problem problem, Partition groups, double[] flow, Parallel parallel) {
        int count = groups.count();
        Moments moments = new Moments(new double[count], Points.zeros(count, problem.dimension()), new double[count]);
        NodeLoops loops = NodeLoops.of(problem);
        groups.forRanges(
                parallel,
                Parallel.grain(problem.dimension()),
                (start, end) -> loops.moments(problem, groups, start, end, flow, moments));
        return moments;
    }

    public double totalScatter() {
        double total = 0;
        for (double value : scatter) {
            total += value;
        }
        return total;
    }
}
