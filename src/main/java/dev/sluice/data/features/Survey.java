package dev.sluice.data.features;

import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Goal;
import dev.sluice.cluster.Options;
import dev.sluice.data.features.Encoding.Feature;
import dev.sluice.data.features.Encoding.Form;
import dev.sluice.data.table.Measure;
import dev.sluice.data.table.Scaling;
import dev.sluice.data.table.Table;
import dev.sluice.neighbors.embedding.Wide;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.DoubleToIntFunction;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides how a table's columns are measured, as a careful analyst would. Coordinates of one space are left as they are. Among
 * measurements of different things, scales are robust, a value's resolution is no gap, and a column counts if it shares
 * structure with another or has groups of its own. Categories take part where the numbers show no groups.
 */
final class Survey {
    private static final int SAMPLE = 3000;
    /** With fewer rows, or more columns, nothing is left out. */
    private static final int LEAST_ROWS = 100;

    private static final int MOST_COLUMNS = 200;
    /** Two levels are as far apart as a number's values at one deviation on either side. */
    private static final double LEVEL_SCALE = Math.sqrt(0.5);

    private static final Pattern TIME_NAME = Pattern.compile("(?i).*(date|time|datum|stamp|_at$|day$).*");
    private static final String AS_IS = "; --as-is undoes that";

    private final Table table;
    private final Prepared.Care care;
    private final Consumer<String> notices;
    private final List<String> names;
    private final List<Measure> measures;
    private final double[][] sample;
    private final Map<Feature, Shape> shapes = new HashMap<>();
    private @Nullable Scaling plainScaling;

    private Survey(Table table, Prepared.Care care, Consumer<String> notices) {
        this.table = table;
        this.care = care;
        this.notices = notices;
        names = table.columns();
        measures = table.byCoordinate();
        // By content, so that the order of the rows does not matter.
        int count = table.matrix().count();
        IntStream rows =
                table.isEmbedding() ? IntStream.range(0, Math.min(count, SAMPLE / 10)) : IntStream.range(0, count);
        sample = rows.mapToLong(row -> (Arrays.hashCode(table.matrix().row(row)) * 0x9E3779B9L) << 32 | row)
                .sorted()
                .limit(SAMPLE)
                .mapToObj(key -> table.matrix().row((int) key))
                .toArray(double[][]::new);
    }

    /** A metric of null is chosen here. */
    static Encoding of(Table table, Options.@Nullable Metric metric, Prepared.Care care, Consumer<String> notices) {
        return new Survey(table, care, notices).encoding(metric);
    }

    private Encoding encoding(Options.@Nullable Metric given) {
        Options.Metric metric = Objects.requireNonNullElse(given, Options.Metric.EUCLIDEAN);
        List<Integer> all = IntStream.range(0, names.size()).boxed().toList();
        List<Integer> numbers = all.stream()
                .filter(column -> measures.get(column).kind() != Measure.Kind.CATEGORY && !isTime(column))
                .toList();
        boolean plain = numbers.size() == all.size();
        if (plain && given == null && care.scale() != Prepared.Scale.ALWAYS && !care.asIs() && isSparseCounts()) {
            notices.accept(
                    "the columns are sparse counts, so rows are compared by direction; --metric euclidean undoes that");
            return new Encoding(List.of(), Options.Metric.COSINE);
        }
        boolean oneSpace = metric == Options.Metric.COSINE
                || table.isEmbedding()
                || Scales.isOneSpace(numbers.stream().map(names::get).toList());
        if (plain && oneSpace) {
            return new Encoding(care.scale() == Prepared.Scale.ALWAYS ? standardized() : List.of(), metric);
        }
        Optional<Places> places =
                given == null && care.scale() != Prepared.Scale.NEVER ? Places.in(table) : Optional.empty();
        List<Integer> placed = places.map(found -> List.of(found.latitude(), found.longitude()))
                .orElse(List.of());
        boolean careful = !care.asIs() && metric != Options.Metric.COSINE;
        List<Integer> candidates = all.stream()
                .filter(column -> !isTime(column) || care.chosen() || numbers.isEmpty())
                .toList();
        tell(all, candidates, "holds times and is left out", "hold times and are left out", "; --columns can name it");
        List<Feature> features = all.stream()
                .map(column -> feature(column, careful && !oneSpace && !placed.contains(column)))
                .toList();
        List<Integer> kept = !careful || care.chosen() ? candidates : related(candidates, placed, features, oneSpace);
        if (!care.chosen()) {
            kept = withoutIdleCategories(kept, features, places, careful, oneSpace);
        }
        List<Feature> chosen = scaled(kept, features, places, oneSpace, notices);
        chosen.stream()
                .filter(feature -> feature.code() != null)
                .forEach(feature -> notices.accept(String.format(
                        Locale.ROOT,
                        "%.0f in '%s' is taken as a missing value%s",
                        feature.code(),
                        names.get(feature.column()),
                        AS_IS)));
        tellOf(
                chosen,
                feature -> feature.form() == Form.LOG,
                "has a long tail, and is measured by its logarithm",
                "have long tails, and are measured by their logarithms");
        tellOf(
                chosen,
                feature -> feature.step() > 0 && feature.form() != Form.LEVELS,
                "has few values, which are spread over their steps",
                "have few values, which are spread over their steps");
        tellOf(chosen, feature -> feature.form() == Form.LEVELS, "takes part as a category", "take part as categories");
        boolean untouched = chosen.size() == all.size()
                && chosen.stream().allMatch(feature -> feature.equals(literal(feature.column())));
        return new Encoding(untouched ? List.of() : chosen, metric);
    }

    private static Feature literal(int column) {
        return new Feature(column, Form.NUMBER, 0, 0, 1, 0, null);
    }

    private List<Feature> standardized() {
        Scaling scaling = plainScaling();
        return IntStream.range(0, names.size())
                .mapToObj(column -> new Feature(
                        column, Form.NUMBER, 0, scaling.means()[column], scaling.deviations()[column], 0, null))
                .toList();
    }

    /** Before any scaling. */
    private Feature feature(int column, boolean careful) {
        Measure measure = measures.get(column);
        if (measure.kind() == Measure.Kind.CATEGORY) {
            return new Feature(column, Form.LEVELS, measure.levels().size(), 0, LEVEL_SCALE, 0, null);
        }
        if (!careful) {
            return literal(column);
        }
        Double code = shape(literal(column)).code().orElse(null);
        Shape shape = shape(new Feature(column, Form.NUMBER, 0, 0, 1, 0, code));
        OptionalDouble knee =
                care.scale() == Prepared.Scale.NEVER || isTime(column) ? OptionalDouble.empty() : shape.knee();
        return new Feature(
                column,
                knee.isPresent() ? Form.LOG : Form.NUMBER,
                knee.orElse(0),
                0,
                1,
                sample.length < LEAST_ROWS ? 0 : shape.step(),
                code);
    }

    private Shape shape(Feature feature) {
        return shapes.computeIfAbsent(
                feature,
                unused -> new Shape(Arrays.stream(sample)
                        .filter(row -> !feature.lacks(row))
                        .mapToDouble(row -> feature.shaped(row[feature.column()]))));
    }

    private Scaling plainScaling() {
        if (plainScaling == null) {
            plainScaling = table.scaling();
        }
        return plainScaling;
    }

    /** Those that share structure with another or have groups of their own. If none does, those that at least cannot slice the data. */
    private List<Integer> related(
            List<Integer> candidates, List<Integer> placed, List<Feature> features, boolean oneSpace) {
        if (sample.length < LEAST_ROWS || candidates.size() > MOST_COLUMNS || candidates.size() < 2) {
            return candidates;
        }
        int binCount = (int) Math.max(3, Math.min(8, Math.sqrt(sample.length / 15.0)));

        List<int[]> bins = features.stream()
                .map(feature -> {
                    DoubleToIntFunction bin =
                            shape(feature).bins(feature.form() == Form.LEVELS ? Integer.MAX_VALUE : binCount);
                    return Arrays.stream(sample)
                            .mapToInt(row ->
                                    feature.lacks(row) ? -1 : bin.applyAsInt(feature.shaped(row[feature.column()])))
                            .toArray();
                })
                .toList();
        List<Integer> sharing = candidates.stream()
                .filter(column -> candidates.stream()
                        .anyMatch(other ->
                                !other.equals(column) && Dependence.between(bins.get(column), bins.get(other))))
                .toList();
        // Groups that one column has alone would only slice those on which several agree.
        boolean agreed =
                sharing.stream().anyMatch(column -> shape(features.get(column)).hasValley());
        List<Integer> kept = candidates.stream()
                .filter(column -> placed.contains(column)
                        || (oneSpace && measures.get(column).kind() != Measure.Kind.CATEGORY)
                        || sharing.contains(column)
                        || (!agreed && shape(features.get(column)).hasValley()))
                .toList();
        if (kept.isEmpty()) {
            kept = candidates.stream()
                    .filter(column -> !shape(features.get(column)).isDiscrete())
                    .toList();
        }
        kept = kept.isEmpty() ? candidates : kept;
        tell(
                candidates,
                kept,
                "shares no structure with the other columns and is left out",
                "share no structure with the other columns and are left out",
                "; --columns can name it");
        return kept;
    }

    /** Where the measurements have groups by themselves, categories and flags would only slice those. */
    private List<Integer> withoutIdleCategories(
            List<Integer> kept, List<Feature> features, Optional<Places> places, boolean careful, boolean oneSpace) {
        List<Integer> measured = kept.stream()
                .filter(column -> measures.get(column).kind() != Measure.Kind.CATEGORY
                        && (!careful
                                || oneSpace
                                || sample.length < LEAST_ROWS
                                || shape(features.get(column)).distinct() > 2))
                .toList();
        if (measured.isEmpty() || measured.size() == kept.size()) {
            return kept;
        }
        Encoding alone =
                new Encoding(scaled(measured, features, places, oneSpace, unused -> {}), Options.Metric.EUCLIDEAN);
        double[][] points = Arrays.stream(sample)
                .filter(row -> measured.stream().noneMatch(column -> Double.isNaN(row[column])))
                .map(alone::apply)
                .toArray(double[][]::new);
        if (careful
                && points.length >= LEAST_ROWS / 2
                && (points[0].length == 1
                        ? !shape(features.get(measured.get(0))).hasValley()
                        : Clusterer.of(points, Options.defaults())
                                        .solve(Goal.find())
                                        .next()
                                        .count()
                                == 1)) {
            return kept;
        }
        tell(
                kept,
                measured,
                "only describes the clusters of the other columns",
                "only describe the clusters of the other columns",
                "; --columns can name it");
        return measured;
    }

    private List<Feature> scaled(
            List<Integer> kept,
            List<Feature> features,
            Optional<Places> places,
            boolean oneSpace,
            Consumer<String> told) {
        List<Feature> chosen = kept.stream()
                .map(features::get)
                .filter(feature -> places.filter(
                                found -> found.latitude() == feature.column() || found.longitude() == feature.column())
                        .isEmpty())
                .toList();
        List<Feature> numbers =
                chosen.stream().filter(feature -> feature.form() != Form.LEVELS).toList();
        // Only beside the others does a column show as rounding alone.
        Scaling plain = plainScaling();
        List<Scaling> scalings = numbers.stream()
                .map(feature -> care.asIs() || plain.deviations()[feature.column()] == 0
                        ? new Scaling(
                                new double[] {plain.means()[feature.column()]},
                                new double[] {plain.deviations()[feature.column()]})
                        : shape(feature).scaling())
                .toList();
        Optional<String> reason = places.isPresent() && !chosen.isEmpty()
                ? Optional.of("places and the other columns have no unit in common")
                : numbers.size() < chosen.size() || numbers.stream().anyMatch(feature -> feature.form() == Form.LOG)
                        ? Optional.of("the columns have no unit in common")
                        : oneSpace
                                ? Optional.empty()
                                : Scales.whyTheyDiffer(
                                        numbers.stream()
                                                .map(feature -> names.get(feature.column()))
                                                .toList(),
                                        scalings.stream()
                                                .mapToDouble(scaling -> scaling.deviations()[0])
                                                .toArray());
        boolean scales = care.scale() == Prepared.Scale.ALWAYS
                || (care.scale() == Prepared.Scale.IF_UNITS_DIFFER && reason.isPresent());
        reason.filter(unused -> scales && care.scale() != Prepared.Scale.ALWAYS && !numbers.isEmpty())
                .ifPresent(why ->
                        told.accept(why + ", so every column is scaled to deviation 1; --no-standardize undoes that"));
        // Without a column of fine values, rows would only be spread over a few more distinct ones.
        boolean spreads = places.isPresent()
                || numbers.stream().anyMatch(feature -> !shape(feature).isDiscrete());
        List<Feature> all = new ArrayList<>();
        places.ifPresent(found -> all.add(found.feature(sample)));
        for (Feature feature : chosen) {
            int at = numbers.indexOf(feature);
            boolean own = at >= 0 && scales;
            all.add(new Feature(
                    feature.column(),
                    feature.form(),
                    feature.knee(),
                    own ? scalings.get(at).means()[0] : 0,
                    own ? scalings.get(at).deviations()[0] : feature.scale(),
                    !spreads || care.asIs() ? 0 : at < 0 ? 1 : feature.step(),
                    feature.code()));
        }
        return all;
    }

    /** Text that is a date, or a number that is named like one and lies among a spreadsheet's serials or the Unix times of our era. */
    private boolean isTime(int column) {
        if (measures.get(column).kind() != Measure.Kind.NUMBER
                || care.asIs()
                || !TIME_NAME.matcher(names.get(column)).matches()) {
            return measures.get(column).kind() == Measure.Kind.TIME;
        }
        Shape shape = shape(literal(column));
        return Stream.of(new double[] {25_000, 60_000}, new double[] {3e8, 3e9}, new double[] {3e11, 3e12})
                .anyMatch(era -> shape.quantile(0.01) > era[0] && shape.quantile(0.99) < era[1]);
    }

    /** Many columns of small whole numbers, a good part of them 0. */
    private boolean isSparseCounts() {
        if (!Wide.hasManyCoordinates(names.size())
                || !Arrays.stream(sample)
                        .flatMapToDouble(Arrays::stream)
                        .allMatch(value -> value == Math.rint(value))) {
            return false;
        }
        Shape filled =
                new Shape(Arrays.stream(sample).flatMapToDouble(Arrays::stream).filter(value -> value != 0));
        long zeros = Arrays.stream(sample)
                .flatMapToDouble(Arrays::stream)
                .filter(value -> value == 0)
                .count();
        Shape totals = new Shape(
                Arrays.stream(sample).mapToDouble(row -> Arrays.stream(row).sum()));
        return 5 * zeros > (long) sample.length * names.size()
                && filled.quantile(0) > 0
                && filled.quantile(0.5) <= 5
                && totals.quantile(0.9) > 1.5 * totals.quantile(0.1);
    }

    private void tellOf(List<Feature> features, Predicate<Feature> which, String one, String several) {
        tell(features.stream().filter(which).map(Feature::column).toList(), List.of(), one, several, AS_IS);
    }

    /** Of the columns that are not among the remaining ones. */
    private void tell(List<Integer> columns, List<Integer> remaining, String one, String several, String undoing) {
        List<String> named = columns.stream()
                .filter(column -> !remaining.contains(column))
                .map(column -> "'" + names.get(column) + "'")
                .toList();
        if (!named.isEmpty()) {
            notices.accept(String.join(", ", named.subList(0, Math.min(5, named.size())))
                    + (named.size() > 5 ? " and " + (named.size() - 5) + " more " : " ")
                    + (named.size() == 1 ? one + undoing : several + undoing.replace("name it", "name them")));
        }
    }
}
