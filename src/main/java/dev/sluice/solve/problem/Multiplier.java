package dev.sluice.solve.problem;

import dev.sluice.core.graph.DisjointSets;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Partition;
import java.util.Arrays;

/** The step Z ← Π(Z + σBX) that SSNAL, ADMM and AMA all take, with its buffers. */
public final class Multiplier {
    /** The Z that the step starts from. */
    public Dual current;
    /** Π(v), where v = Z + σBX at the last X tried. */
    public Dual next;
    /** For each edge, 1 if v_l is inside its ball, and otherwise the scalar stand-in for the Jacobian. */
    public final double[] slope;

    public double sigma;

    private final Problem problem;
    private final EdgeSchedule schedule;
    private final EdgeLoops loops;

    public Multiplier(Problem problem, EdgeSchedule schedule, Dual start, double sigma) {
        this.problem = problem;
        this.schedule = schedule;
        this.sigma = sigma;
        loops = EdgeLoops.of(problem);
        current = start;
        next = Dual.zero(problem);
        slope = new double[problem.edges().count()];
    }

    /** Computes {@link #next} at X = A + displacement, and returns ‖next − current‖². */
    public double evaluate(double[] displacement) {
        Arrays.fill(next.flow(), 0);
        return schedule.run((order, start, end) -> loops.ascend(problem, order, start, end, this, displacement));
    }

    public void addCurvature(double[] direction, double[] product) {
        schedule.run((order, start, end) -> loops.curvature(problem, order, start, end, this, direction, product));
    }

    /** Makes {@link #next} the current one; the former current one is then in {@link #next}. */
    public void accept() {
        Dual former = current;
        current = next;
        next = former;
    }

    /** Leaves the current Z in the caller's arrays. */
    public void storeIn(Dual dual) {
        if (current.z() != dual.z()) {
            dual.copyFrom(current);
        }
    }

    /** The components of the fused edges: those whose v_l was inside its ball. */
    public Partition fused() {
        Edges edges = problem.edges();
        DisjointSets sets = new DisjointSets(problem.nodeCount());
        for (int edge = 0; edge < slope.length; edge++) {
            if (slope[edge] == 1) {
                sets.union(edges.from()[edge], edges.to()[edge]);
            }
        }
        return sets.toPartition();
    }
}
