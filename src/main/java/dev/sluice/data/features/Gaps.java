package dev.sluice.data.features;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Fills the missing cells of a row from the row that is nearest by the cells that it has. */
final class Gaps {
    /** The coordinates to compare in all. Beyond that, an even sample of the rows lends its values. */
    private static final double MOST_WORK = 1e9;

    private static final int LEAST_LENDERS = 2000;

    private Gaps() {}

    static boolean hasGap(double[] point) {
        return Arrays.stream(point).anyMatch(Double::isNaN);
    }

    /** Distances are those between the measured points, which have the same gaps. A cell that no row can lend is its column's mean. */
    static double[][] filled(double[][] points, double[][] measured, double[] means) {
        int[] gappy = IntStream.range(0, points.length)
                .filter(row -> hasGap(points[row]))
                .toArray();
        int lenders = (int) Math.min(points.length, Math.max(LEAST_LENDERS, MOST_WORK / gappy.length / means.length));
        double[][] filled = points.clone();
        Arrays.stream(gappy).parallel().forEach(row -> {
            int[] gaps = IntStream.range(0, means.length)
                    .filter(k -> Double.isNaN(points[row][k]))
                    .toArray();
            double[] lender = means;
            double nearest = Double.POSITIVE_INFINITY;
            for (long i = 0; i < lenders; i++) {
                int other = (int) (i * points.length / lenders);
                double distance = distance(measured[row], measured[other]);
                if (distance < nearest && Arrays.stream(gaps).noneMatch(k -> Double.isNaN(points[other][k]))) {
                    nearest = distance;
                    lender = points[other];
                }
            }
            filled[row] = points[row].clone();
            for (int k : gaps) {
                filled[row][k] = lender[k];
            }
        });
        return filled;
    }

    /** The sum of squares over the point's cells. A row that lacks some of them is near by chance, and comes last. */
    private static double distance(double[] point, double[] other) {
        double sum = 0;
        int own = 0;
        int shared = 0;
        for (int k = 0; k < point.length; k++) {
            double difference = point[k] - other[k];
            own += Double.isNaN(point[k]) ? 0 : 1;
            if (!Double.isNaN(difference)) {
                sum += difference * difference;
                shared++;
            }
        }
        return shared == own
                ? sum
                : shared == 0 ? Double.POSITIVE_INFINITY : 1e250 * (1 + sum / shared / (1 + sum / shared));
    }
}
