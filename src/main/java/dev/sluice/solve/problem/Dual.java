package dev.sluice.solve.problem;

import dev.sluice.core.compute.Parallel;
import java.util.Arrays;

/**
 * A feasible dual variable. Whoever changes {@code z} keeps {@code flow} in step.
 *
 * @param z Z, a row for each edge; the array may be longer
 * @param flow BᵀZ, a row for each node
 */
@SuppressWarnings("ArrayRecordComponent")
public record Dual(double[] z, double[] flow) {
    /** Single-precision sweeps leave a saturated z_l within this relative distance of its sphere. */
    public static final double SATURATED = 1 - 2e-6;

    /** The share of the heap that a problem's Z takes. Copies of it gain speed, and are made only while that is small. */
    public static double shareOfHeap(Problem problem) {
        return (double) Double.BYTES
                * problem.edges().count()
                * problem.dimension()
                / Runtime.getRuntime().maxMemory();
    }

    public static Dual zero(Problem problem) {
        return new Dual(problem.newEdgeValues(), problem.newNodeValues());
    }

    /** Projects any z, in place, and computes its flow. */
    public static Dual projected(Problem problem, double[] z, Parallel parallel) {
        Dual dual = new Dual(z, problem.newNodeValues());
        dual.project(problem, EdgeSchedule.of(problem, parallel));
        return dual;
    }

    /** Restores feasibility and the flow after z was written directly. */
    public void project(Problem problem, EdgeSchedule schedule) {
        Arrays.fill(flow, 0);
        EdgeLoops loops = EdgeLoops.of(problem);
        schedule.run((order, start, end) -> loops.project(problem, order, start, end, this));
    }

    public void copyFrom(Dual other) {
        System.arraycopy(other.z, 0, z, 0, Math.min(z.length, other.z.length));
        System.arraycopy(other.flow, 0, flow, 0, flow.length);
    }
}
