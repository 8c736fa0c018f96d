package dev.sluice.data.features;

import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Clustering;
import dev.sluice.cluster.Options;
import dev.sluice.core.graph.Matrix;
import dev.sluice.data.table.Measure;
import dev.sluice.data.table.Scaling;
import dev.sluice.data.table.Table;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A table made ready for clustering.
 *
 * @param whole every data row, as it was read
 * @param rows those of them that are clustered
 * @param used those rows in the table's own units, with their gaps filled
 * @param points what the library is given for them
 */
@SuppressWarnings("ArrayRecordComponent")
public record Prepared(Table whole, int[] rows, Table used, Matrix points, Encoding encoding) {
    /**
     * How much is decided for the user.
     *
     * @param asIs whether values are taken as they stand, and no column is left out for what it holds
     * @param chosen whether the user has named the columns
     */
    public record Care(Scale scale, boolean asIs, boolean chosen) {}

    /** Whether to give each column the deviation 1. */
    public enum Scale {
        NEVER,
        ALWAYS,
        IF_UNITS_DIFFER
    }

    /** What becomes of a row that lacks a value. */
    public enum Missing {
        STOP,
        DROP,
        NEAREST
    }

    /** Without a metric, that is chosen too. Each choice is told as a notice. */
    public static Prepared of(
            Table whole, Options.@Nullable Metric metric, Care care, Missing missing, Consumer<String> notices) {
        Optional<Places> places = metric == null || metric == Options.Metric.GEO ? Places.in(whole) : Optional.empty();
        boolean geo = metric == Options.Metric.GEO
                || (places.isPresent() && whole.matrix().dimension() == 2 && care.scale != Scale.ALWAYS);
        Table table = geo ? onlyPlaces(whole, places, care.scale, notices) : whole;
        places.filter(unused -> metric == null && (geo || care.scale != Scale.NEVER))
                .ifPresent(found ->
                        notices.accept("'%s' and '%s' are taken as places on the Earth; --metric euclidean undoes that"
                                .formatted(
                                        whole.columns().get(found.latitude()),
                                        whole.columns().get(found.longitude()))));
        Encoding encoding = geo ? new Encoding(List.of(), Options.Metric.GEO) : Survey.of(table, metric, care, notices);
        Table coded = withoutCodes(table, encoding);
        int[] needed = neededColumns(coded, encoding);
        int[] rows = usableRows(coded, needed, encoding.metric() == Options.Metric.COSINE, missing, notices);
        Table used =
                filled(rows.length == coded.matrix().count() ? coded : coded.withRows(rows), needed, encoding, notices);
        Matrix points = encoding.features().isEmpty()
                ? used.matrix()
                : Matrix.of(rows.length, row -> encoding.apply(used.matrix().row(row)));
        return new Prepared(whole, rows, used, points, encoding);
    }

    public Clusterer clusterer(Options options) {
        Options measured = options.withMetric(encoding.metric());
        return points.holdsFloats() && encoding.metric() == Options.Metric.EUCLIDEAN
                ? Clusterer.sharing(points.floats(), weights(), measured)
                : Clusterer.of(points.doubles(), weights(), measured);
    }

    /** Whether a point has other coordinates than the table has columns of numbers. */
    public boolean changesDimension() {
        return encoding.features().stream().noneMatch(feature -> feature.form() == Encoding.Form.PLACE)
                && numbers().length > 0
                && !encoding.features().isEmpty()
                && !Arrays.equals(
                        numbers(),
                        encoding.features().stream()
                                .mapToInt(Encoding.Feature::column)
                                .toArray());
    }

    /** The columns that are neither categories nor times. */
    public int[] numbers() {
        List<Measure> measures = used.byCoordinate();
        return IntStream.range(0, measures.size())
                .filter(column -> measures.get(column).kind() != Measure.Kind.CATEGORY
                        && measures.get(column).kind() != Measure.Kind.TIME)
                .toArray();
    }

    /** One for each of the points. */
    public double[] weights() {
        return used.weights().length > 0
                ? used.weights()
                : DoubleStream.generate(() -> 1).limit(rows.length).toArray();
    }

    /** A label for every data row, from those of the clustered ones. */
    public int[] spread(int[] labels) {
        int[] all = new int[whole.matrix().count()];
        Arrays.fill(all, Clustering.NOISE);
        IntStream.range(0, rows.length).forEach(at -> all[rows[at]] = labels[at]);
        return all;
    }

    private static Table onlyPlaces(Table table, Optional<Places> places, Scale scale, Consumer<String> notices) {
        if (scale == Scale.ALWAYS) {
            throw new IllegalArgumentException("give --standardize or --metric geo, not both");
        }
        if (table.columns().size() != 2) {
            if (places.isEmpty()) {
                throw new IllegalArgumentException("--metric geo needs a latitude and a longitude, but the table has "
                        + table.columns().size() + " columns; name the two with --columns");
            }
            notices.accept("--metric geo takes the latitude and the longitude alone");
        }
        return places.map(found -> table.withColumns(found.latitude(), found.longitude()))
                .orElse(table);
    }

    private static Table withoutCodes(Table table, Encoding encoding) {
        List<Encoding.Feature> coded = encoding.features().stream()
                .filter(feature -> feature.code() != null)
                .toList();
        return coded.isEmpty()
                ? table
                : table.withPoints(Arrays.stream(table.points())
                        .map(row -> {
                            double[] point = row.clone();
                            coded.stream()
                                    .filter(feature -> feature.lacks(row))
                                    .forEach(feature -> point[feature.column()] = Double.NaN);
                            return point;
                        })
                        .toArray(double[][]::new));
    }

    private static int[] neededColumns(Table table, Encoding encoding) {
        return IntStream.range(0, table.matrix().dimension())
                .filter(encoding::uses)
                .toArray();
    }

    /** A category that is missing is none of its levels, and needs no filling. */
    private static Table filled(Table table, int[] needed, Encoding encoding, Consumer<String> notices) {
        List<Measure> measures = table.byCoordinate();
        int[] numbers = Arrays.stream(needed)
                .filter(column -> measures.get(column).kind() != Measure.Kind.CATEGORY)
                .toArray();
        Matrix matrix = table.matrix();
        long gappy = IntStream.range(0, matrix.count())
                .filter(row -> Double.isNaN(matrix.largest(row)) && Gaps.hasGap(select(matrix.row(row), numbers)))
                .count();
        if (gappy == 0) {
            return table;
        }
        notices.accept(counted(gappy) + " some values, and " + (gappy == 1 ? "is" : "are")
                + " placed by the others; --missing drop or --missing stop undoes that");
        Table own = table.withColumns(numbers);
        Scaling scaling = own.scaling();
        double[][] values = Gaps.filled(
                own.points(),
                encoding.features().isEmpty() ? own.points() : scaling.apply(own.points()),
                scaling.means());
        return table.withPoints(IntStream.range(0, values.length)
                .mapToObj(row -> {
                    double[] point = matrix.row(row).clone();
                    IntStream.range(0, numbers.length).forEach(at -> point[numbers[at]] = values[row][at]);
                    return point;
                })
                .toArray(double[][]::new));
    }

    private static double[] select(double[] point, int[] columns) {
        return Arrays.stream(columns).mapToDouble(column -> point[column]).toArray();
    }

    private static int[] usableRows(
            Table table, int[] needed, boolean directions, Missing missing, Consumer<String> notices) {
        Map<String, Integer> reasons = new LinkedHashMap<>();
        int[] rows = IntStream.range(0, table.matrix().count())
                .filter(row -> {
                    if (table.matrix().largest(row) > 0 && table.weights().length == 0 && !directions) {
                        return true;
                    }
                    double[] point = select(table.matrix().row(row), needed);
                    boolean gappy = Gaps.hasGap(point);
                    String lack = gappy && Arrays.stream(point).allMatch(Double::isNaN)
                            ? "every value"
                            : gappy && missing == Missing.DROP
                                    ? "a value"
                                    : table.weights().length > 0 && table.weights()[row] == 0
                                            ? "any weight"
                                            : directions && Arrays.stream(point).noneMatch(value -> Math.abs(value) > 0)
                                                    ? "a direction"
                                                    : "";
                    reasons.merge(lack, 1, Integer::sum);
                    return lack.isEmpty();
                })
                .toArray();
        reasons.remove("");
        if (table.model() != null) {
            // The embedder has said why.
            reasons.remove("every value");
        }
        reasons.forEach(
                (lack, count) -> notices.accept(counted(count) + " " + lack + ", and " + (count == 1 ? "is" : "are")
                        + " left out as -1" + (lack.endsWith("value") ? "; --missing stop undoes that" : "")));
        if (rows.length == 0) {
            throw new IllegalArgumentException("no row is left to cluster");
        }
        return rows;
    }

    private static String counted(long rows) {
        return String.format(Locale.ROOT, "%,d %s", rows, rows == 1 ? "row lacks" : "rows lack");
    }
}
