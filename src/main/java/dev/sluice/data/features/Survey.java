package dev.sluice.data.features;

import dev.sluice.cluster.Options;
import dev.sluice.data.features.Encoding.Feature;
import dev.sluice.data.features.Encoding.Form;
import dev.sluice.data.formats.Moment;
import dev.sluice.data.table.Measure;
import dev.sluice.data.table.Scaling;
import dev.sluice.data.table.Table;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Decides how a table's columns are measured, as a careful analyst would. Coordinates of one space are left as they are. Among
 * measurements of different things, a long tail is measured by its logarithm, a value's resolution is no gap, {@link Relevance}
 * chooses the columns and {@link Scales} weighs them.
 */
final class Survey {
    /** Two levels are as far apart as a number's values at one deviation on either side. */
    private static final double LEVEL_SCALE = Math.sqrt(0.5);

    private static final String AS_IS = "; --as-is undoes that";

    private final Sample sample;
    private final Prepared.Care care;
    private final Remarks remarks;
    private final List<Feature> plain;

    private Survey(Table table, Prepared.Care care, Consumer<String> notices) {
        sample = new Sample(table);
        this.care = care;
        remarks = new Remarks(sample.names, notices);
        plain = IntStream.range(0, sample.names.size())
                .mapToObj(column -> sample.is(column, Measure.Kind.CATEGORY)
                        ? new Feature(column, Form.LEVELS, sample.levels(column), 0, LEVEL_SCALE, 0, null, null)
                        : new Feature(column, Form.NUMBER, 0, 0, 1, 0, null, null))
                .toList();
    }

    /** A metric of null is chosen here. */
    static Encoding of(Table table, Options.@Nullable Metric metric, Prepared.Care care, Consumer<String> notices) {
        return new Survey(table, care, notices).encoding(metric);
    }

    private Encoding encoding(Options.@Nullable Metric given) {
        List<String> numbers = plain.stream()
                .filter(feature -> feature.form() == Form.NUMBER && !isTime(feature))
                .map(feature -> sample.names.get(feature.column()))
                .toList();
        boolean onlyNumbers = numbers.size() == plain.size();
        if (onlyNumbers && given == null && care.scale() != Prepared.Scale.ALWAYS && !care.asIs()) {
            Optional<String> why = Directions.whyTheyCount(sample);
            if (why.isPresent()) {
                remarks.notices()
                        .accept(why.get() + ", so rows are compared by direction; --metric euclidean undoes that");
                return new Encoding(List.of(), Options.Metric.COSINE);
            }
        }
        Options.Metric metric = Objects.requireNonNullElse(given, Options.Metric.EUCLIDEAN);
        boolean careful = !care.asIs() && metric != Options.Metric.COSINE;
        boolean oneSpace = metric == Options.Metric.COSINE || sample.table.isEmbedding() || Scales.isOneSpace(numbers);
        List<Feature> features = careful ? Codes.in(sample, plain, oneSpace) : plain;
        if (onlyNumbers && oneSpace && features.equals(plain)) {
            return new Encoding(care.scale() == Prepared.Scale.ALWAYS ? standardized() : List.of(), metric);
        }
        if (!care.chosen() && !numbers.isEmpty()) {
            features = remarks.keep(features, feature -> !isTime(feature), "{holds|hold} times and {is|are} left out");
        }
        Optional<Places> places =
                given == null && care.scale() != Prepared.Scale.NEVER ? Places.in(sample.table) : Optional.empty();
        List<Feature> chosen = choose(features, places, careful, oneSpace);
        tell(chosen);
        return new Encoding(chosen.equals(plain) && onlyNumbers ? List.of() : chosen, metric);
    }

    private List<Feature> choose(List<Feature> candidates, Optional<Places> places, boolean careful, boolean oneSpace) {
        Predicate<Feature> coordinate = feature -> feature.form() != Form.LEVELS
                && (oneSpace || places.filter(found -> found.has(feature)).isPresent());
        List<Feature> features = candidates.stream()
                .map(feature -> careful && feature.form() == Form.NUMBER && !coordinate.test(feature)
                        ? shaped(feature)
                        : feature)
                .toList();
        Scales scales = new Scales(sample, sample.table.scaling(), care, places, oneSpace);
        if (!care.chosen()) {
            Relevance relevance = new Relevance(sample, remarks);
            features = relevance.withoutIdleCategories(
                    careful ? relevance.related(features, coordinate) : features,
                    careful && !oneSpace,
                    careful,
                    measured -> scales.apply(measured, unused -> {}));
        }
        return scales.apply(features, remarks.notices());
    }

    private Feature shaped(Feature feature) {
        Shape shape = sample.shape(feature);
        OptionalDouble knee =
                care.scale() == Prepared.Scale.NEVER || isTime(feature) ? OptionalDouble.empty() : shape.knee();
        return new Feature(
                feature.column(),
                knee.isPresent() ? Form.LOG : Form.NUMBER,
                knee.orElse(0),
                0,
                1,
                sample.rows.length < Sample.ENOUGH_ROWS ? 0 : shape.step(),
                feature.code(),
                feature.lastCode());
    }

    private List<Feature> standardized() {
        Scaling scaling = sample.table.scaling();
        return plain.stream()
                .map(feature ->
                        feature.scaled(scaling.means()[feature.column()], scaling.deviations()[feature.column()], 0))
                .toList();
    }

    private boolean isTime(Feature feature) {
        int column = feature.column();
        return sample.is(column, Measure.Kind.TIME)
                || (sample.is(column, Measure.Kind.NUMBER)
                        && !care.asIs()
                        && Moment.areCounted(
                                sample.names.get(column),
                                () -> sample.shape(feature).bulk()));
    }

    private void tell(List<Feature> chosen) {
        chosen.stream()
                .map(Feature::codes)
                .filter(codes -> !codes.isEmpty())
                .distinct()
                .forEach(codes -> new Remarks(
                                sample.names, columns -> remarks.notices().accept(codes + " in " + columns))
                        .about(
                                chosen,
                                feature -> feature.codes().equals(codes),
                                "is taken as a missing value" + AS_IS));
        remarks.about(
                chosen,
                feature -> feature.form() == Form.LOG,
                "{has a long tail, and is|have long tails, and are} measured by {its logarithm|their logarithms}"
                        + AS_IS);
        remarks.about(
                chosen,
                feature -> feature.step() > 0 && feature.form() != Form.LEVELS,
                "{has|have} few values, which are spread over their steps" + AS_IS);
        remarks.about(
                chosen,
                feature -> feature.form() == Form.LEVELS,
                "{takes part as a category|take part as categories}" + AS_IS);
    }
}
