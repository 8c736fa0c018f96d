package dev.sluice.table;

import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Clustering;
import dev.sluice.cluster.Options;
import dev.sluice.graph.Space;
import dev.sluice.stream.Scaling;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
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
public record Prepared(Table whole, int[] rows, Table used, double[][] points, Options.Metric metric) {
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

    /** Without a metric, a latitude and a longitude are known by their names. Each choice is told as a notice. */
    public static Prepared of(
            Table whole, Options.@Nullable Metric metric, Scale scale, Missing missing, Consumer<String> notices) {
        Optional<Places> places = metric == null || metric == Options.Metric.GEO ? Places.in(whole) : Optional.empty();
        boolean geo = metric == Options.Metric.GEO
                || (places.isPresent() && whole.columns().size() == 2 && scale != Scale.ALWAYS);
        Table table = geo ? onlyPlaces(whole, places, scale, notices) : whole;
        places.filter(unused -> metric == null && (geo || scale != Scale.NEVER))
                .ifPresent(found ->
                        notices.accept("'%s' and '%s' are taken as places on the Earth; --metric euclidean undoes that"
                                .formatted(
                                        whole.columns().get(found.latitude()),
                                        whole.columns().get(found.longitude()))));
        int[] rows = usableRows(table, metric == Options.Metric.COSINE, missing, notices);
        Table used = rows.length == table.points().length ? table : table.withRows(rows);
        boolean mixed = places.isPresent() && !geo && scale != Scale.NEVER;
        boolean scaled = scale == Scale.ALWAYS
                || (scale == Scale.IF_UNITS_DIFFER
                        && !geo
                        && metric != Options.Metric.COSINE
                        && unitsDiffer(used, mixed, notices));
        long gappy = Arrays.stream(used.points()).filter(Gaps::hasGap).count();
        if (gappy > 0) {
            notices.accept(counted(gappy) + " some values, and " + (gappy == 1 ? "is" : "are")
                    + " placed by the others; --missing drop or --missing stop undoes that");
            Scaling scaling = used.scaling();
            used = used.withPoints(
                    Gaps.filled(used.points(), scaled ? scaling.apply(used.points()) : used.points(), scaling.means()));
        }
        double[][] points = scaled ? used.scaling().apply(used.points()) : used.points();
        return new Prepared(
                whole,
                rows,
                used,
                mixed ? places.orElseThrow().amongOthers(used.points(), points, used.weights()) : points,
                geo ? Options.Metric.GEO : Objects.requireNonNullElse(metric, Options.Metric.EUCLIDEAN));
    }

    public Clusterer clusterer(Options options) {
        return Clusterer.of(points, weights(), options.withMetric(metric));
    }

    /** One for each of the points. */
    public double[] weights() {
        return used.weights().length > 0
                ? used.weights()
                : DoubleStream.generate(() -> 1).limit(rows.length).toArray();
    }

    /** The points whose straight distances the solver works with. */
    public double[][] solved() {
        return Arrays.stream(points).map(Space.valueOf(metric.name())::place).toArray(double[][]::new);
    }

    /** A label for every data row, from those of the clustered ones. */
    public int[] spread(int[] labels) {
        int[] all = new int[whole.points().length];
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

    private static int[] usableRows(Table table, boolean directions, Missing missing, Consumer<String> notices) {
        Map<String, Integer> reasons = new LinkedHashMap<>();
        int[] rows = IntStream.range(0, table.points().length)
                .filter(row -> {
                    double[] point = table.points()[row];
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
        reasons.forEach(
                (lack, count) -> notices.accept(counted(count) + " " + lack + ", and " + (count == 1 ? "is" : "are")
                        + " left out as -1" + (lack.endsWith("value") ? "; --missing stop undoes that" : "")));
        if (rows.length == 0) {
            throw new IllegalArgumentException("no row is left to cluster");
        }
        return rows;
    }

    private static boolean unitsDiffer(Table table, boolean besidePlaces, Consumer<String> notices) {
        Optional<String> reason = besidePlaces
                ? Optional.of("places and the other columns have no unit in common")
                : Units.whyTheyDiffer(table.columns(), () -> table.scaling().deviations());
        reason.ifPresent(why ->
                notices.accept(why + ", so every column is scaled to deviation 1; --no-standardize undoes that"));
        return reason.isPresent();
    }

    private static String counted(long rows) {
        return String.format(Locale.ROOT, "%,d %s", rows, rows == 1 ? "row lacks" : "rows lack");
    }
}
