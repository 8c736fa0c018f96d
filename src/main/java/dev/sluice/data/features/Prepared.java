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
    /** The coordinates to compare in all when gaps are filled. Beyond that, an even sample of the rows lends its values. */
    private static final double MOST_WORK = 1e9;

    private static final int LEAST_DONORS = 2000;
    /** The numbers in all of the rows that are kept to fill later ones. */
    private static final int KEPT_VALUES = 4000;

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
        return of(whole, metric, care, missing, notices, notices);
    }

    /** Of a sample that stands for further records. Only the choices are told, and not what became of its own rows. */
    public static Prepared ofSample(
            Table sample, Options.@Nullable Metric metric, Care care, Consumer<String> notices) {
        return of(sample, metric, care, Missing.NEAREST, notices, unused -> {});
    }

    private static Prepared of(
            Table whole,
            Options.@Nullable Metric metric,
            Care care,
            Missing missing,
            Consumer<String> notices,
            Consumer<String> ofRows) {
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
        int[] needed = IntStream.range(0, coded.matrix().dimension())
                .filter(encoding::uses)
                .toArray();
        int[] rows = usableRows(coded, needed, encoding.metric() == Options.Metric.COSINE, missing, ofRows);
        Table used = filled(rows.length == coded.matrix().count() ? coded : coded.withRows(rows), encoding, ofRows);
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

    /** Some rows from which {@link RecordPoints} can fill later ones. None for embeddings, which come whole or not at all. */
    public List<double[]> donors() {
        Matrix all = used.matrix();
        return used.isEmbedding()
                ? List.of()
                : List.of(
                        evenly(all, Math.max(1, KEPT_VALUES / all.dimension())).doubles());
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
        return encoding.features().stream().allMatch(feature -> feature.code() == null)
                ? table
                : table.withPoints(Arrays.stream(table.points())
                        .map(encoding::withoutCodes)
                        .toArray(double[][]::new));
    }

    private static Table filled(Table table, Encoding encoding, Consumer<String> notices) {
        Gaps gaps = new Gaps(table.measures(), encoding);
        Matrix matrix = table.matrix();
        int[] gappy = IntStream.range(0, matrix.count())
                .filter(row -> Double.isNaN(matrix.largest(row))
                        && gaps.in(matrix.row(row)).count() > 0)
                .toArray();
        if (gappy.length == 0) {
            return table;
        }
        notices.accept(counted(gappy.length) + " some values, and " + (gappy.length == 1 ? "is" : "are")
                + " placed by the others; --missing drop or --missing stop undoes that");
        double[][] points = table.points().clone();
        Matrix donors = evenly(
                Matrix.of(table.points()), (int) Math.max(LEAST_DONORS, MOST_WORK / gappy.length / matrix.dimension()));
        Scaling scaling = table.scaling();
        Arrays.stream(gappy).parallel().forEach(row -> points[row] = gaps.filled(points[row], donors, scaling));
        return table.withPoints(points);
    }

    private static Matrix evenly(Matrix rows, int most) {
        int count = Math.min(most, rows.count());
        return rows.select(IntStream.range(0, count)
                .map(at -> (int) ((long) at * rows.count() / count))
                .toArray());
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
                    boolean gappy = Arrays.stream(point).anyMatch(Double::isNaN);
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
