package dev.sluice.solve.sieve;

/**
 * Decides when sweeps in a cluster should give way to another round. A cluster that must split levels off. One that is
 * merely wide starts slowly and gathers pace, and would lose its momentum to a new round.
 */
final class SweepLimit {
    private static final int FIRST_SWEEPS = 60;
    /** A flow takes as many sweeps to cross a cluster as the cluster is wide, which is at most about √size. */
    private static final double SWEEPS_PER_WIDTH = 2;
    /** A cluster goes on while it would reach its target at this many times its present rate. */
    private static final double OPTIMISM = 3;
    /** How many times the usual sweeps a cluster may take while it gathers pace. */
    private static final double OVERTIME = 4;

    private static final int WINDOW = 5;

    private final double target;
    private final double limit;
    private final int window;
    private double earlier;
    private double lastFall;

    /** Each step up in effort doubles the patience. */
    SweepLimit(int size, int effort, double scatter, double target) {
        this.target = target;
        limit = Math.max(FIRST_SWEEPS << effort, SWEEPS_PER_WIDTH * Math.sqrt(size));
        window = WINDOW << effort;
        earlier = scatter;
    }

    /** To be asked after every sweep. */
    boolean lasts(int taken, double scatter) {
        if (taken % window != 0) {
            return true;
        }
        double toGo = Math.log(scatter / target);
        double fall = Math.log(earlier / scatter);
        boolean quickening = fall > lastFall;
        earlier = scatter;
        lastFall = fall;
        // With momentum, the logarithm of a slow mode falls as the square of the sweeps.
        double windowsLeft = quickening
                ? (Math.pow(OVERTIME * limit, 2) - Math.pow(taken, 2)) / (window * (2.0 * taken - window))
                : OPTIMISM * (limit - taken) / window;
        return windowsLeft > 0 && toGo <= fall * windowsLeft;
    }
}
