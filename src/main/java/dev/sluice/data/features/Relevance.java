package dev.sluice.data.features;

import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Goal;
import dev.sluice.cluster.Options;
import dev.sluice.data.features.Encoding.Feature;
import dev.sluice.data.features.Encoding.Form;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Leaves out the columns that would only blur or slice the groups of the others. */
record Relevance(Sample sample, Remarks remarks) {
    /** More are not compared in pairs. */
    private static final int MOST_COLUMNS = 200;

    /** Those that share structure with another or have groups of their own. If none does, tiers and what cannot slice the data. */
    List<Feature> related(List<Feature> features, Predicate<Feature> anyway) {
        if (sample.rows.length < Sample.ENOUGH_ROWS || features.size() > MOST_COLUMNS || features.size() < 2) {
            return features;
        }
        Map<Feature, int[]> bins = features.stream().collect(Collectors.toMap(feature -> feature, sample::bins));
        List<Feature> sharing = features.stream()
                .filter(one -> bins.entrySet().stream()
                        .anyMatch(other -> !other.getKey().equals(one)
                                && Dependence.between(bins.getOrDefault(one, other.getValue()), other.getValue())))
                .toList();
        // Groups that one column has alone would only slice those on which several agree.
        boolean agreed =
                sharing.stream().anyMatch(feature -> sample.shape(feature).hasValley());
        Predicate<Feature> stays = Stream.<Predicate<Feature>>of(
                        feature -> anyway.test(feature)
                                || sharing.contains(feature)
                                || (!agreed && sample.shape(feature).hasValley()),
                        feature -> !sample.shape(feature).isDiscrete()
                                || sample.shape(feature).tierGap() > 0)
                .filter(rule -> features.stream().anyMatch(rule))
                .findFirst()
                .orElse(feature -> true);
        return remarks.keep(
                features, stays, "{shares|share} no structure with the other columns and {is|are} left out");
    }

    /** Where the measurements have groups by themselves, categories and flags would only slice those. Untested, they are taken to. */
    List<Feature> withoutIdleCategories(
            List<Feature> features, boolean flagsToo, boolean tests, UnaryOperator<List<Feature>> scaled) {
        Predicate<Feature> measures = feature -> feature.form() != Form.LEVELS
                && !(flagsToo
                        && sample.rows.length >= Sample.ENOUGH_ROWS
                        && sample.shape(feature).distinct() <= 2);
        List<Feature> measured = features.stream().filter(measures).toList();
        return measured.isEmpty() || measured.size() == features.size() || (tests && showNoGroups(measured, scaled))
                ? features
                : remarks.keep(features, measures, "only {describes|describe} the clusters of the other columns");
    }

    private boolean showNoGroups(List<Feature> measured, UnaryOperator<List<Feature>> scaled) {
        double[][] points = Arrays.stream(sample.rows)
                .filter(row -> measured.stream().noneMatch(feature -> feature.lacks(row)))
                .map(new Encoding(scaled.apply(measured), Options.Metric.EUCLIDEAN)::apply)
                .toArray(double[][]::new);
        return points.length >= Sample.ENOUGH_ROWS / 2
                && (points[0].length == 1
                        ? !sample.shape(measured.get(0)).hasValley()
                        : Clusterer.of(points, Options.defaults())
                                        .solve(Goal.find())
                                        .next()
                                        .count()
                                == 1);
    }
}
