package dev.sluice.groups.track;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;

/** Tells a change in the data from the chance of which points a window happens to hold. */
public final class Chance {
    /** In deviations: what chance seldom reaches, and what it hardly ever does. */
    static final double USUAL = 2;

    private static final double BEYOND = 3;

    private static final double BEYOND_AMONG_MANY = 3.5;
    private static final double LEAST_RATIO = 1.3;

    private Chance() {}

    /** Whether a count is clearly above an earlier one. */
    static boolean hasGrown(int earlier, int now) {
        return now >= LEAST_RATIO * earlier && now - earlier > BEYOND * Math.sqrt(now + earlier);
    }

    /** Whether points came clearly later than others do, given for each the share of all points that came before it. */
    public static boolean areRecent(DoubleStream recencies) {
        return lateness(recencies) > BEYOND;
    }

    /** As {@link #areRecent}, for the best of some hundreds of sets. */
    static boolean areRecentAmongMany(DoubleStream recencies) {
        return lateness(recencies) > BEYOND_AMONG_MANY;
    }

    /** In deviations of chance, by which points would be spread evenly, with the variance 1 / 12. */
    static double lateness(DoubleStream recencies) {
        DoubleSummaryStatistics some = recencies.summaryStatistics();
        return (some.getAverage() - 0.5) * Math.sqrt(12.0 * some.getCount());
    }

    /** Whether groups of these latenesses show traffic that drifts: their squares are clearly twice those of chance, and not for a few alone. */
    static boolean drift(double[] latenesses) {
        double squares = Arrays.stream(latenesses)
                .map(late -> Math.min(BEYOND * BEYOND, late * late))
                .sum();
        return squares > 2 * latenesses.length + BEYOND * Math.sqrt(2.0 * latenesses.length);
    }
}
