package dev.sluice.data.features;

import dev.sluice.data.features.Encoding.Feature;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Finds the extreme of nines, such as 99 or −999, that stands for a missing value in a column. */
final class Codes {
    /** Beyond so many times the other values' range, a code is certain. Beyond the smaller number it may be one. */
    private static final double CERTAIN = 8;

    private static final double POSSIBLE = 0.5;
    /** A doubtful code is in at most this share of the rows. */
    private static final double RARE = 0.2;
    /** Surveys have several, such as 97, 98 and 99. */
    private static final int FURTHER_CODES = 3;

    private record Code(double extreme, double nearest, boolean certain) {}

    private Codes() {}

    /** Each column's plain feature, with its code. Columns of one space are judged together. */
    static List<Feature> in(Sample sample, List<Feature> plain, boolean oneSpace) {
        Optional<Code> common = oneSpace && endsInNines(sample)
                ? among(new Shape(sample.values())).filter(Code::certain)
                : Optional.empty();
        List<Optional<Code>> codes = plain.stream()
                .map(feature -> oneSpace ? common : among(sample.shape(feature)))
                .toList();
        List<Feature> coded = IntStream.range(0, plain.size())
                .mapToObj(at -> codes.get(at)
                        .map(code -> plain.get(at).withCodes(code.extreme, code.nearest))
                        .orElse(plain.get(at)))
                .toList();
        return IntStream.range(0, plain.size())
                .mapToObj(at ->
                        codes.get(at).map(Code::certain).orElse(true) || isIncidental(sample, coded.get(at), coded)
                                ? coded.get(at)
                                : plain.get(at))
                .toList();
    }

    private static boolean endsInNines(Sample sample) {
        DoubleSummaryStatistics range =
                sample.values().filter(value -> !Double.isNaN(value)).summaryStatistics();
        return isNines(range.getMin()) || isNines(range.getMax());
    }

    private static Optional<Code> among(Shape values) {
        for (double extreme : new double[] {values.quantile(0), values.quantile(1)}) {
            if (!isNines(extreme)) {
                continue;
            }
            double reach = extreme % 1 == 0 ? FURTHER_CODES : 0;
            Shape codes =
                    values.where(value -> value == extreme || (value % 1 == 0 && Math.abs(value - extreme) <= reach));
            double nearest = codes.quantile(extreme < 0 ? 1 : 0);
            Shape rest = values.where(value -> extreme < 0 ? value > nearest : value < nearest);
            double gap = Math.abs(nearest - rest.quantile(extreme < 0 ? 0 : 1));
            double range = rest.quantile(0.99) - rest.quantile(0.01);
            // Among other values that end in 9, it is a price.
            boolean price = extreme > 0
                    && 2 * rest.where(value -> digits(value).endsWith("9")).count() > rest.count();
            boolean onlyNegative = extreme < 0 && rest.quantile(0) >= 0;
            if (range > 0 && !price && (onlyNegative || gap > POSSIBLE * range)) {
                return Optional.of(new Code(extreme, nearest, onlyNegative || gap > CERTAIN * range));
            }
        }
        return Optional.empty();
    }

    /** Whether several rows have it, but not many, and those are like the rest in every other column. */
    private static boolean isIncidental(Sample sample, Feature coded, List<Feature> all) {
        int[] has = Arrays.stream(sample.rows)
                .mapToInt(row -> coded.isCode(row[coded.column()]) ? 1 : 0)
                .toArray();
        int count = Arrays.stream(has).sum();
        return count > 1
                && count < RARE * has.length
                && all.stream().noneMatch(other -> !other.equals(coded) && Dependence.between(has, sample.bins(other)));
    }

    private static boolean isNines(double value) {
        return Double.isFinite(value) && digits(value).matches("-?99+(\\.9+)?|-9");
    }

    static String digits(double value) {
        return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
    }
}
