package dev.sluice.report;

import dev.sluice.graph.Partition;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * What one cluster is like, in its table's own units.
 *
 * @param typical each column's median
 * @param marks the columns that set it apart from the other clusters, the clearest first
 */
@SuppressWarnings("ArrayRecordComponent")
public record Profile(double[] typical, List<Mark> marks) {
    private static final int MOST_MARKS = 3;

    /** A column marks a cluster whose mean is at least this many deviations from that of the rest. */
    private static final double LEAST_CONTRAST = 0.8;

    /** A column in which a cluster lies above the rest, or with a negative contrast below it. */
    public record Mark(int column, double contrast) {}

    /** One for each cluster. Noise is left out, so that outliers do not hide the differences. */
    public static List<Profile> of(double[][] points, int[] labels, int count) {
        int[] rows = IntStream.range(0, labels.length)
                .filter(row -> labels[row] >= 0)
                .toArray();
        Partition clusters =
                new Partition(Arrays.stream(rows).map(row -> labels[row]).toArray(), count);
        int dimension = points[0].length;
        double[][] typical = new double[count][dimension];
        double[][] contrast = new double[count][dimension];
        for (int k = 0; k < dimension; k++) {
            int column = k;
            double[] values = Arrays.stream(clusters.members())
                    .mapToDouble(member -> points[rows[member]][column])
                    .toArray();
            double mean = Arrays.stream(values).average().orElse(0);
            double deviation = Math.sqrt(Arrays.stream(values)
                    .map(value -> (value - mean) * (value - mean))
                    .average()
                    .orElse(0));
            for (int cluster = 0; cluster < count; cluster++) {
                int start = clusters.start(cluster);
                int size = clusters.size(cluster);
                Arrays.sort(values, start, start + size);
                typical[cluster][column] = values[start + (size - 1) / 2];
                double above =
                        Arrays.stream(values, start, start + size).average().orElseThrow() - mean;
                contrast[cluster][column] =
                        count > 1 && deviation > 0 ? above * rows.length / (rows.length - size) / deviation : 0;
            }
        }
        return IntStream.range(0, count)
                .mapToObj(cluster -> new Profile(typical[cluster], marks(contrast[cluster])))
                .toList();
    }

    /** So many of the columns that set clusters apart most, in the table's order. */
    public static int[] clearestColumns(List<Profile> profiles, int most) {
        int count = profiles.get(0).typical.length;
        double[] clarity = new double[count];
        profiles.forEach(
                profile -> profile.marks().forEach(mark -> clarity[mark.column()] += Math.abs(mark.contrast())));
        return IntStream.range(0, count)
                .boxed()
                .sorted(Comparator.comparingDouble(column -> -clarity[column]))
                .limit(most)
                .mapToInt(column -> column)
                .sorted()
                .toArray();
    }

    /** To about a hundredth of the column's spread, so that years and latitudes keep the digits that differ. */
    public static String rounded(double value, double deviation) {
        BigDecimal exact = BigDecimal.valueOf(value);
        BigDecimal near = deviation > 0
                ? exact.setScale(Math.max(0, 2 - (int) Math.floor(Math.log10(deviation))), RoundingMode.HALF_EVEN)
                : exact;
        String plain = near.stripTrailingZeros().toPlainString();
        return plain.length() <= 12 ? plain : String.format(Locale.ROOT, "%.4g", value);
    }

    private static List<Mark> marks(double[] contrasts) {
        return IntStream.range(0, contrasts.length)
                .mapToObj(column -> new Mark(column, contrasts[column]))
                .filter(mark -> Math.abs(mark.contrast) >= LEAST_CONTRAST)
                .sorted(Comparator.comparingDouble(mark -> -Math.abs(mark.contrast)))
                .limit(MOST_MARKS)
                .toList();
    }
}
