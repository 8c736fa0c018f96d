package dev.sluice.cli.report;

import dev.sluice.core.graph.Partition;
import dev.sluice.data.table.Measure;
import dev.sluice.data.table.Table;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * What one cluster is like, in its table's own units.
 *
 * @param typical each column's median, or a category's commonest level
 * @param marks the columns that set it apart from the other clusters, the clearest first
 */
@SuppressWarnings("ArrayRecordComponent")
public record Profile(double[] typical, List<Mark> marks) {
    private static final int MOST_MARKS = 3;

    /** A column marks a cluster whose mean is at least this many deviations from that of the rest. */
    private static final double LEAST_CONTRAST = 0.8;

    /** A column in which a cluster lies above the rest, or with a negative contrast below it. */
    public record Mark(int column, double contrast) {}

    /** A level marks a cluster that mostly has it, and so much more often than the rest does. */
    private static final double LEAST_EXCESS = 0.25;

    /** Such as "high orders" or "mostly plan = business". */
    public List<String> marks(Table table, UnaryOperator<String> shortened) {
        List<Measure> measures = table.byCoordinate();
        List<String> names = table.columns();
        return marks.stream()
                .map(mark -> {
                    Measure measure = measures.get(mark.column);
                    String name = shortened.apply(names.get(mark.column));
                    return switch (measure.kind()) {
                        case CATEGORY, YES_NO ->
                            "mostly " + name + " = " + shortened.apply(shown(measure, typical[mark.column], 1));
                        case TIME -> (mark.contrast > 0 ? "late " : "early ") + name;
                        case NUMBER, VECTOR -> (mark.contrast > 0 ? "high " : "low ") + name;
                    };
                })
                .toList();
    }

    /** A value as the user wrote it. */
    public static String shown(Measure measure, double value, double deviation) {
        return Double.isNaN(value)
                ? ""
                : switch (measure.kind()) {
                    case CATEGORY -> measure.levels().get((int) value);
                    case YES_NO -> value > 0.5 ? "yes" : "no";
                    case TIME ->
                        Instant.ofEpochSecond((long) value)
                                .toString()
                                .replaceAll("T00:00:00Z|Z", "")
                                .replace('T', ' ');
                    case NUMBER, VECTOR -> rounded(value, deviation);
                };
    }

    /** One for each cluster. Noise is left out, so that outliers do not hide the differences. */
    public static List<Profile> of(Table table, int[] labels, int count) {
        double[][] points = table.points();
        List<Measure> measures = table.byCoordinate();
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
            boolean levels = measures.get(column).kind() == Measure.Kind.CATEGORY
                    || measures.get(column).kind() == Measure.Kind.YES_NO;
            double[] all = Arrays.stream(values)
                    .filter(value -> !Double.isNaN(value))
                    .sorted()
                    .toArray();
            for (int cluster = 0; cluster < count; cluster++) {
                double[] own = Arrays.stream(values, clusters.start(cluster), clusters.start(cluster + 1))
                        .filter(value -> !Double.isNaN(value))
                        .sorted()
                        .toArray();
                typical[cluster][column] =
                        own.length == 0 ? Double.NaN : levels ? commonest(own) : own[(own.length - 1) / 2];
                contrast[cluster][column] = own.length == 0 || own.length == all.length
                        ? 0
                        : levels ? excess(typical[cluster][column], own, all) : shift(own, all);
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

    /** For each column, the scale of its digits that matter: a long tail does not set it. */
    static double[] spreads(Table table) {
        double[] deviations = table.scaling().deviations();
        int stride = 1 + table.matrix().count() / 2000;
        double[][] sample = IntStream.range(0, table.matrix().count() / stride)
                .mapToObj(at -> table.matrix().row(at * stride))
                .toArray(double[][]::new);
        return IntStream.range(0, deviations.length)
                .mapToDouble(column -> {
                    double[] sorted = Arrays.stream(sample)
                            .mapToDouble(point -> point[column])
                            .filter(value -> !Double.isNaN(value))
                            .sorted()
                            .toArray();
                    double middle = sorted.length == 0 ? 0 : sorted[sorted.length * 3 / 4] - sorted[sorted.length / 4];
                    return middle > 0 ? Math.min(middle, deviations[column]) : deviations[column];
                })
                .toArray();
    }

    /** To about a hundredth of the column's spread, so that years and latitudes keep the digits that differ. */
    static String rounded(double value, double deviation) {
        BigDecimal exact = BigDecimal.valueOf(value);
        BigDecimal near = deviation > 0
                ? exact.setScale(Math.max(0, 2 - (int) Math.floor(Math.log10(deviation))), RoundingMode.HALF_EVEN)
                : exact;
        String plain = near.stripTrailingZeros().toPlainString();
        return plain.length() <= 12 ? plain : String.format(Locale.ROOT, "%.4g", value);
    }

    /** By ranks, so that a long tail or a wild value decides nothing. An even spread of ranks has the deviation 1 / √12. */
    private static double shift(double[] own, double[] all) {
        double rank = Arrays.stream(own)
                        .map(value -> (below(all, value) + below(all, Math.nextUp(value))) / 2.0)
                        .average()
                        .orElseThrow()
                / all.length;
        return (rank - 0.5) * Math.sqrt(12) * all.length / (all.length - own.length);
    }

    private static double excess(double level, double[] own, double[] all) {
        double inside = occurrences(own, level);
        double excess = inside / own.length - (occurrences(all, level) - inside) / (all.length - own.length);
        return 2 * inside > own.length && excess >= LEAST_EXCESS ? LEAST_CONTRAST + excess : 0;
    }

    private static double commonest(double[] sorted) {
        return Arrays.stream(sorted)
                .distinct()
                .boxed()
                .max(Comparator.comparingInt(level -> occurrences(sorted, level)))
                .orElseThrow();
    }

    private static int occurrences(double[] sorted, double value) {
        return below(sorted, Math.nextUp(value)) - below(sorted, value);
    }

    private static int below(double[] sorted, double value) {
        int low = 0;
        for (int high = sorted.length; low < high; ) {
            int middle = (low + high) >>> 1;
            if (sorted[middle] < value) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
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
