package dev.sluice.data.features;

import dev.sluice.data.table.Scaling;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.function.DoublePredicate;
import java.util.function.DoubleToIntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** One column's values, as far as their distribution says how to measure them. */
final class Shape {
    /** Values count toward a scale only within so many times the width of the middle eight tenths. */
    private static final double FENCE = 2;
    /** A column of no more values than this has no groups of its own, only its levels. */
    private static final int FEW_VALUES = 20;

    private static final int MOST_TIERS = 8;
    private static final double MOST_ROWS = 0.8;
    /** A step counts where a value's rows can be all of a point's neighbours, and it is this share of the way from the lowest tenth to the median. */
    private static final int ROWS_PER_VALUE = 10;

    private static final double COARSE = 0.1;
    /** A long tail reaches so many times as far above the median as the values do below it, and spans so large a factor. */
    private static final double SKEWED = 4;

    private static final double SPAN = 10;
    /** A valley is so many deviations of a count below the lower of its peaks. */
    private static final double SURE = 3.5;

    /** Ascending, without what is missing. */
    private final double[] sorted;

    Shape(DoubleStream values) {
        sorted = values.filter(value -> !Double.isNaN(value)).sorted().toArray();
    }

    double quantile(double share) {
        return sorted.length == 0 ? 0 : sorted[(int) Math.round(share * (sorted.length - 1))];
    }

    int distinct() {
        return (int) Arrays.stream(sorted).distinct().count();
    }

    int count() {
        return sorted.length;
    }

    Shape where(DoublePredicate which) {
        return new Shape(Arrays.stream(sorted).filter(which));
    }

    /** The ends of all but a hundredth on either side. */
    DoubleStream bulk() {
        return DoubleStream.of(quantile(0.01), quantile(0.99));
    }

    /**
     * The least gap between tiers, or 0 if the values are none. Tiers, as of prices, are a few values that are more than 1 apart, and
     * not what rounding gives: several even multiples of one step.
     */
    double tierGap() {
        double[] common = common();
        Shape gaps = gaps(common);
        double least = gaps.quantile(0);
        boolean rounded = common.length > MOST_TIERS / 2 + 1 && gaps.quantile(1) == least && common[0] % least == 0;
        return sorted.length >= Sample.ENOUGH_ROWS && common.length <= MOST_TIERS && least > 1 && !rounded ? least : 0;
    }

    private static Shape gaps(double[] values) {
        return new Shape(IntStream.range(1, values.length).mapToDouble(at -> values[at] - values[at - 1]));
    }

    /** The values that a hundredth of the rows have each, if there are three or more and most rows have one. Otherwise none. */
    private double[] common() {
        int often = Math.max(1, sorted.length / 100);
        double[] common = IntStream.range(often, sorted.length)
                .filter(at -> sorted[at] == sorted[at - often])
                .mapToDouble(at -> sorted[at])
                .distinct()
                .toArray();
        return common.length > 2
                        && where(value -> Arrays.binarySearch(common, value) >= 0)
                                        .count()
                                > MOST_ROWS * sorted.length
                ? common
                : new double[0];
    }

    /** If the upper tail is long and the values span decades, the size below which they count as small. */
    OptionalDouble knee() {
        Shape positive = where(value -> value > 0);
        boolean skewed = quantile(0.95) - quantile(0.5) > SKEWED * (quantile(0.5) - quantile(0.05));
        return skewed
                        && quantile(0.05) >= 0
                        && positive.distinct() > FEW_VALUES
                        && positive.quantile(0.95) > SPAN * positive.quantile(0.05)
                ? OptionalDouble.of(positive.quantile(0.05))
                : OptionalDouble.empty();
    }

    /** The mean and deviation, in which a wild value counts as if it were at the fence. */
    Scaling scaling() {
        double width = quantile(0.9) - quantile(0.1);
        double low = width > 0 ? quantile(0.1) - FENCE * width : Double.NEGATIVE_INFINITY;
        double high = width > 0 ? quantile(0.9) + FENCE * width : Double.POSITIVE_INFINITY;
        return Scaling.of(
                Arrays.stream(sorted.length == 0 ? new double[1] : sorted)
                        .mapToObj(value -> new double[] {Math.max(low, Math.min(high, value))})
                        .toArray(double[][]::new),
                new double[0]);
    }

    /** The usual gap between neighbouring values, if that is coarse enough to look like a gap in the data, and otherwise 0. */
    double step() {
        // Where nearly all rows were rounded, the few that were not say nothing of the step.
        double[] common = common();
        double[] values =
                common.length > 0 ? common : Arrays.stream(sorted).distinct().toArray();
        double step = gaps(values).quantile(0.25);
        return tierGap() == 0
                        && ROWS_PER_VALUE * values.length <= sorted.length
                        && step > COARSE * (quantile(0.5) - quantile(0.1))
                ? step
                : 0;
    }

    /** Whether its values mostly repeat, as those of codes and counts do. */
    boolean isDiscrete() {
        return distinct() <= FEW_VALUES || 8 * distinct() <= Math.min(sorted.length, 400);
    }

    /** Whether a stretch of values is far thinner than what lies on both sides of it. */
    boolean hasValley() {
        int bins = (int) Math.max(4, Math.min(40, Math.sqrt(sorted.length) / 2));
        double low = quantile(0.01);
        double width = (quantile(0.99) - low) / bins;
        int[] counts = new int[bins];
        Arrays.stream(sorted)
                .filter(value -> value >= low && value < low + bins * width)
                .forEach(value -> counts[Math.min(bins - 1, (int) ((value - low) / width))]++);
        return !isDiscrete()
                && width > 2 * step()
                && IntStream.range(1, bins - 1).anyMatch(bin -> {
                    int peak = Math.min(
                            Arrays.stream(counts, 0, bin).max().orElse(0),
                            Arrays.stream(counts, bin + 1, bins).max().orElse(0));
                    return 2 * counts[bin] < peak && peak - counts[bin] > SURE * Math.sqrt(peak + counts[bin]);
                });
    }

    /** Which of so many equally filled bins a value is in, or its rank if there are no more values than that. */
    DoubleToIntFunction bins(int count) {
        double[] values = Arrays.stream(sorted).distinct().toArray();
        double[] tops = values.length <= count
                ? values
                : IntStream.range(1, count)
                        .mapToDouble(bin -> quantile((double) bin / count))
                        .distinct()
                        .toArray();
        return value -> {
            int at = Arrays.binarySearch(tops, value);
            return at >= 0 ? at : -at - 1;
        };
    }
}
