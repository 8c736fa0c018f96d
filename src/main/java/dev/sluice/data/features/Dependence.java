package dev.sluice.data.features;

import java.util.Arrays;

/** Whether two columns say something about each other, by their mutual information in bins. */
final class Dependence {
    /** Beyond chance by so many deviations, and by so many nats, which a correlation of 0.25 has. */
    private static final double SURE = 4;

    private static final double WORTHWHILE = 0.03;

    private Dependence() {}

    /** Each has a row's bin, or a negative number if the row has no value. */
    static boolean between(int[] one, int[] other) {
        int[][] counts = new int[1 + Math.max(0, Arrays.stream(one).max().orElse(0))]
                [1 + Math.max(0, Arrays.stream(other).max().orElse(0))];
        int[] across = new int[counts.length];
        int[] down = new int[counts[0].length];
        int rows = 0;
        for (int row = 0; row < one.length; row++) {
            if (one[row] >= 0 && other[row] >= 0) {
                counts[one[row]][other[row]]++;
                across[one[row]]++;
                down[other[row]]++;
                rows++;
            }
        }
        // Two dummies of one variable only exclude each other.
        if (across.length == 2 && down.length == 2 && counts[1][1] == 0) {
            return false;
        }
        double statistic = 0;
        for (int a = 0; a < across.length; a++) {
            for (int b = 0; b < down.length; b++) {
                statistic += counts[a][b] == 0
                        ? 0
                        : 2 * counts[a][b] * Math.log((double) counts[a][b] * rows / across[a] / down[b]);
            }
        }
        double freedom = Math.max(1, (filled(across) - 1) * (filled(down) - 1));
        // Wilson and Hilferty's cube root makes a chi-square nearly normal.
        double deviations = (Math.cbrt(statistic / freedom) - 1 + 2 / (9 * freedom)) / Math.sqrt(2 / (9 * freedom));
        return deviations > SURE && (statistic - freedom) / (2 * rows) > WORTHWHILE;
    }

    private static long filled(int[] counts) {
        return Arrays.stream(counts).filter(count -> count > 0).count();
    }
}
