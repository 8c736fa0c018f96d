package dev.sluice.solver;

import dev.sluice.graph.Parallel;
import dev.sluice.graph.Partition;

/**
 * Accelerated block coordinate descent on the dual, over the edges within one group, with all other z_l fixed. One
 * thread's instance serves group after group, which keeps its buffers in the cache.
 *
 * <p>The dual problem is to make the scatter of the points y = A − M⁻¹BᵀZ least. A sweep takes the edges in turn and
 * moves each z_l to where, within its ball, it brings its two ends closest; the next edge sees the result. That is a
 * step of ½ where a gradient step can take only 1/(deg i + deg j). Nesterov's momentum is applied between sweeps.
 */
public final class Sweeps {
    /**
     * A sweep in one direction is not a symmetric map, and momentum near 1 makes it diverge. It is the faster one at
     * first, so only after this many steps does each step sweep there and back.
     */
    private static final int ONE_WAY_STEPS = 12;

    private final Block block = new Block();
    private final FloatSweeps single = new FloatSweeps(block);
    private State state = single;
    private int sinceRestart;
    private boolean returning;
    private double scatter;

    /** The block's z_l, their velocities and its points y, in one precision. */
    interface State {
        void load(Problem problem, Dual dual, double[] centre, double target);

        /** Coasts on by the momentum times the last step, then sweeps. */
        void forward(double momentum);

        /** Sweeps in the opposite order, as part of the same step. */
        void backward();

        /** Adds a multiple of A − centre to the points y, as if the data were stretched. */
        void stretch(Problem problem, double[] centre, double by);

        double scatter();

        void store(Problem problem, Dual dual);
    }

    /** Chooses the group to work on. */
    public void select(Problem problem, Partition groups, int group, Parallel parallel) {
        block.select(problem, groups, group, parallel);
    }

    /**
     * Starts from the dual, which changes only on {@link #store}.
     *
     * @param centre the mean of the group's points y
     * @param target the size of scatter that must still be resolved
     * @param precise whether to work in double precision even where single is possible
     */
    public void load(Problem problem, Dual dual, double[] centre, double target, boolean precise) {
        state = precise || problem.norm() != Norm.L2 ? new DoubleSweeps(block, problem) : single;
        state.load(problem, dual, centre, target);
        sinceRestart = 0;
        scatter = Double.POSITIVE_INFINITY;
        returning = false;
    }

    void stretch(Problem problem, double[] centre, double by) {
        state.stretch(problem, centre, by);
    }

    /** Drops the momentum. */
    void restart() {
        sinceRestart = 0;
    }

    /** Sweeps once. */
    public void advance() {
        if (returning) {
            state.backward();
            returning = false;
        } else {
            state.forward(sinceRestart / (sinceRestart + 2.0));
            returning = sinceRestart++ >= ONE_WAY_STEPS;
        }
    }

    /** The group's scatter ½ Σ mᵢ‖yᵢ − centre‖². If it rose since it was last measured, the momentum restarts. */
    public double measure() {
        double before = scatter;
        scatter = state.scatter();
        if (scatter > before) {
            restart();
        }
        return scatter;
    }

    /** Writes the group's z_l to the dual, feasible in double precision, and updates the flow. */
    public void store(Problem problem, Dual dual) {
        state.store(problem, dual);
        state = single;
    }

    public int edgeCount() {
        return block.edgeCount;
    }
}
