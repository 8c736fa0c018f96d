package dev.sluice.solve.dual;

import dev.sluice.core.compute.FixedWidth;
import dev.sluice.core.graph.Partition;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.Problem;
import java.lang.invoke.MethodHandles;
import java.util.Arrays;

/**
 * Balances a group in one step, where {@link Sweeps} would take many: each node hands its subtree's imbalance to its
 * parent in a {@link SlackTree}. That works while the imbalance is small beside the balls. A link that cannot carry its
 * load carries what it can, and the piece of the tree below it shares the rest evenly.
 */
public final class TreeRouting {
    private static final FixedWidth<Loops> LOOPS =
            new FixedWidth<>(MethodHandles.lookup(), Loops.class, "FixedRouting");
    private static final int MOST_PASSES = 6;
    /** An edge has ample slack if c_l² − ‖z_l‖² is this share of a typical c_l². */
    private static final double AMPLE = 0.45;

    final SlackTree tree = new SlackTree();
    /** The group's nodes are {@code members[first]} to {@code members[first + count − 1]}. */
    int[] members = {};

    int first;
    int count;
    /** For each node, the imbalance Σ mᵢ(yᵢ − centre) and the mass of what is below it in its piece. */
    double[] load = {};

    double[] mass = {};
    /** Where each node's y − centre is to end up. */
    double[] level = {};
    /** What each node hands its parent. */
    double[] handed = {};
    /** Whether a node's link is full, so that a piece ends there. */
    boolean[] full = {};

    int fullCount;

    /** The loops over coordinates, as a {@link FixedWidth} face. */
    interface Loops {
        /** c_l² − ‖z_l‖². */
        double slack(Problem problem, double[] z, int edge);

        /** Finds what each node hands up, given the levels; returns the scatter if each piece shared its rest evenly. */
        double gather(TreeRouting routing, Problem problem, Dual dual, double[] centre);

        /** Sets each node's level to its piece's mean. */
        void spread(TreeRouting routing);

        void apply(TreeRouting routing, Problem problem, Dual dual, double[] trail);
    }

    private record Slack(Loops loops, Problem problem, Dual dual, double ample) implements SlackTree.Slack {
        @Override
        public boolean has(int edge, double share) {
            double radius = problem.radius(edge);
            return radius * radius >= share * ample && loops.slack(problem, dual.z(), edge) >= share * ample;
        }
    }

    /**
     * Returns the scatter that routing leaves in the group, and changes the dual only if that is within the target.
     *
     * @param centre the mean of the group's points y
     * @param radius that of a typical ball
     * @param trail an earlier Z that gets the same change, or an empty array
     */
    public double route(
            Problem problem,
            Partition groups,
            int group,
            Dual dual,
            double[] centre,
            double target,
            double radius,
            double[] trail) {
        Loops loops = LOOPS.forDimension(problem.dimension());
        select(groups, group, problem.dimension());
        tree.build(problem.edges(), groups, group, new Slack(loops, problem, dual, AMPLE * radius * radius));
        for (int pass = 0; pass < MOST_PASSES; pass++) {
            int before = fullCount;
            double scatter = loops.gather(this, problem, dual, centre);
            if (!(scatter <= target)) {
                return scatter;
            }
            // A link that has just filled up changes the levels, and so what the others must carry.
            if (fullCount == before) {
                loops.apply(this, problem, dual, trail);
                return scatter;
            }
            loops.spread(this);
        }
        return Math.nextUp(target);
    }

    private void select(Partition groups, int group, int dimension) {
        members = groups.members();
        first = groups.start(group);
        count = groups.size(group);
        if (mass.length < count || load.length < count * dimension) {
            mass = new double[count + count / 8];
            full = new boolean[mass.length];
            load = new double[Math.multiplyExact(mass.length, dimension)];
            level = new double[load.length];
            handed = new double[load.length];
        }
        Arrays.fill(level, 0, count * dimension, 0);
        Arrays.fill(full, 0, count, false);
        fullCount = 0;
    }
}
