package dev.sluice.solve.dual;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.compute.VectorApi;
import dev.sluice.core.graph.Partition;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.Norm;
import dev.sluice.solve.problem.Problem;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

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
    private static final int ONE_WAY_STEPS = 20;

    /** The r of the momentum k / (k + r) that suits a fused cluster, where smooth modes are the last to go. */
    private static final double LEAST_FRICTION = 2;

    /** Rows at least this long are swept in place, at half the speed, if Z takes more than that share of the heap. */
    public static final int LONG_ROW = 32;

    private static final double MOST_COPIED = 0.15;

    private final SweepOrder block = new SweepOrder();
    private final FloatSweeps single = new FloatSweeps(block);
    private final @Nullable State pairs = VectorApi.PRESENT ? newPairSweeps(block) : null;
    private State state = single;
    private double friction;
    private int sinceRestart;
    private boolean returning;
    private double scatter;

    /** The least precision that sweeps must have. */
    public enum Precision {
        SINGLE,
        /** Single precision for Z, but points y that do not drift over hundreds of sweeps. */
        STEADY,
        DOUBLE;

        private static final double FLOAT_RESOLUTION = 1e-12;

        /** The least precision that resolves this share of the points' scatter. */
        public static Precision resolving(double share) {
            return share < FLOAT_RESOLUTION ? DOUBLE : SINGLE;
        }

        public Precision higher() {
            return this == SINGLE ? STEADY : DOUBLE;
        }
    }

    /** The block's z_l, their velocities and its points y, in one precision. */
    public interface State {
        /** Steady asks for {@link Precision#STEADY}, where that is a choice. */
        void load(Problem problem, Dual dual, double[] centre, double target, boolean steady);

        /** Coasts on by the momentum times the last step, then sweeps. */
        void forward(double momentum);

        /** Sweeps in the opposite order, as part of the same step. */
        void backward();

        /** Adds a multiple of A − centre to the points y, as if the data were stretched. */
        void stretch(Problem problem, double[] centre, double by);

        /** Moves the points y, at their velocity, to where the dual that was just stored has them, unless they do not drift. */
        default void correctDrift(Problem problem, Dual dual, double[] centre) {}

        double scatter();

        /** Coordinate k of a node's y − centre. */
        double offset(int local, int k);

        void store(Problem problem, Dual dual);
    }

    /** The vector classes are compiled after this one. */
    static State newPairSweeps(SweepOrder block) {
        try {
            return Class.forName(Sweeps.class.getPackageName() + ".PairSweeps")
                    .asSubclass(State.class)
                    .getDeclaredConstructor(SweepOrder.class)
                    .newInstance(block);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("cannot load PairSweeps", e);
        }
    }

    /** Chooses the group to work on. */
    public void select(Problem problem, Partition groups, int group, Parallel parallel) {
        block.select(problem, groups, group, parallel);
    }

    /**
     * Starts from the dual. From the next sweep until {@link #store}, nothing else may use the group's part of it.
     *
     * @param centre the mean of the group's points y
     * @param target the size of scatter that must still be resolved
     */
    public void load(Problem problem, Dual dual, double[] centre, double target, Precision precision) {
        unload();
        boolean paired = pairs != null && problem.dimension() == 2;
        if (!VectorApi.PRESENT || problem.norm() != Norm.L2 || precision == Precision.DOUBLE) {
            state = new DoubleSweeps(block, problem);
        } else if (paired) {
            state = Objects.requireNonNull(pairs);
        } else if (problem.dimension() >= LONG_ROW && Dual.shareOfHeap(problem) > MOST_COPIED) {
            single.release();
            state = new InPlaceSweeps(block, problem, dual);
        }
        state.load(problem, dual, centre, target, precision == Precision.STEADY);
        friction = LEAST_FRICTION;
        sinceRestart = 0;
        scatter = Double.POSITIVE_INFINITY;
        returning = false;
    }

    void stretch(Problem problem, double[] centre, double by) {
        state.stretch(problem, centre, by);
    }

    /** Makes the momentum k / (k + r), until the next {@link #load}. */
    public void setFriction(double r) {
        friction = r;
    }

    /**
     * The flow M(A − y) that the sweeps' own points y imply. Momentum amplifies their rounding, so that they drift away
     * from A − M⁻¹BᵀZ; but they are the points that Z is aligned with, and so make the better centroids.
     */
    public void impliedFlow(Problem problem, double[] centre, double[] flow) {
        int d = problem.dimension();
        double[] a = problem.points().values();
        for (int local = 0; local < block.nodeCount; local++) {
            int node = block.nodes[local];
            for (int k = 0; k < d; k++) {
                flow[node * d + k] = problem.mass()[node] * ((a[node * d + k] - centre[k]) - state.offset(local, k));
            }
        }
    }

    /** At {@link Precision#STEADY}, to be called after each {@link #store}. */
    public void correctDrift(Problem problem, Dual dual, double[] centre) {
        state.correctDrift(problem, dual, centre);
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
            state.forward(sinceRestart / (sinceRestart + friction));
            returning = sinceRestart++ >= ONE_WAY_STEPS;
        }
    }

    /** Sweeps so many times, or until the budget is spent. */
    public void advance(int count, Budget budget) {
        for (int sweep = 0; sweep < count && !budget.exhausted(); sweep++) {
            advance();
            budget.spend(1);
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
    }

    /** Lets go of the buffers that are not reused. */
    void unload() {
        state = single;
    }

    public int edgeCount() {
        return block.edgeCount;
    }
}
