package dev.sluice.data.features;

import dev.sluice.data.features.Encoding.Feature;
import dev.sluice.data.features.Encoding.Form;
import dev.sluice.data.table.Scaling;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Gives columns that measure different things the same weight, and leaves the coordinates of one space as they are.
 *
 * @param plain that of the whole table, for only beside the others does a column show as rounding alone
 */
record Scales(Sample sample, Scaling plain, Prepared.Care care, Optional<Places> places, boolean oneSpace) {
    /** Measurements of one kind, such as an animal's lengths, spread a few times more or less, and not this much. */
    private static final double PLAINLY = 8;

    /** Tiers are at least so many of the other columns' deviations apart. */
    private static final double TIERS_APART = 4;

    /** Names such as x, y or v1, v2 say that the columns are of one space. */
    static boolean isOneSpace(List<String> names) {
        return !names.isEmpty()
                && names.stream()
                                .map(name -> name.replaceAll("(?i)[\\d.]+|^[xyz]$", ""))
                                .distinct()
                                .count()
                        < 2;
    }

    /** The features with their centres and scales. A latitude and a longitude become one. */
    List<Feature> apply(List<Feature> features, Consumer<String> notices) {
        List<Feature> others = features.stream()
                .filter(feature -> places.filter(found -> found.has(feature)).isEmpty())
                .toList();
        Optional<String> reason =
                care.scale() == Prepared.Scale.IF_UNITS_DIFFER ? whyTheyDiffer(others) : Optional.empty();
        List<Feature> numbers =
                others.stream().filter(feature -> feature.form() != Form.LEVELS).toList();
        reason.filter(unused -> !numbers.isEmpty())
                .ifPresent(why -> notices.accept(
                        why + ", so every column is scaled to deviation 1; --no-standardize undoes that"));
        // Without a column of fine values, rows would only be spread over a few more distinct ones.
        boolean spreads = !care.asIs()
                && (places.isPresent()
                        || numbers.stream()
                                .anyMatch(feature -> !sample.shape(feature).isDiscrete()));
        List<Feature> all = new ArrayList<>();
        places.ifPresent(found -> all.add(found.feature(sample.rows)));
        for (Feature feature : others) {
            boolean levels = feature.form() == Form.LEVELS;
            Feature weighed = !levels && (reason.isPresent() || care.scale() == Prepared.Scale.ALWAYS)
                    ? standard(feature)
                    : feature;
            all.add(weighed.scaled(weighed.centre(), weighed.scale(), !spreads ? 0 : levels ? 1 : feature.step()));
        }
        return all;
    }

    private Feature standard(Feature feature) {
        boolean robust = !care.asIs() && plain.deviations()[feature.column()] > 0;
        Scaling scaling = robust ? sample.shape(feature).scaling() : plain;
        int at = robust ? 0 : feature.column();
        double deviation = scaling.deviations()[at];
        return feature.scaled(
                scaling.means()[at],
                hasTiers(feature) ? Math.min(deviation, sample.shape(feature).tierGap() / TIERS_APART) : deviation,
                feature.step());
    }

    private boolean hasTiers(Feature feature) {
        return care.scale() == Prepared.Scale.IF_UNITS_DIFFER
                && !care.asIs()
                && !oneSpace
                && sample.shape(feature).tierGap() > 0;
    }

    /** The evidence, in words, that the columns are in different units. */
    private Optional<String> whyTheyDiffer(List<Feature> features) {
        if (places.isPresent()
                || features.stream().anyMatch(feature -> feature.form() != Form.NUMBER || hasTiers(feature))) {
            return Optional.of(
                    (places.isPresent() ? "places and the other" : "the") + " columns have no unit in common");
        }
        List<Feature> varying = features.stream()
                .filter(unused -> !oneSpace)
                .map(this::standard)
                .filter(feature -> feature.scale() > 0)
                .sorted(Comparator.comparingDouble(Feature::scale))
                .toList();
        if (varying.isEmpty()) {
            return Optional.empty();
        }
        Feature least = varying.get(0);
        Feature most = varying.get(varying.size() - 1);
        return Optional.of(most.scale() / least.scale())
                .filter(ratio -> ratio >= PLAINLY)
                .map(ratio -> "'" + sample.names.get(most.column()) + "' varies " + Math.round(ratio)
                        + " times as much as '" + sample.names.get(least.column()) + "'");
    }
}
