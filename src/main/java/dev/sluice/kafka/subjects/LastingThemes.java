package dev.sluice.kafka.subjects;

import dev.sluice.core.graph.Matching;
import dev.sluice.data.describe.Themes;
import dev.sluice.kafka.dataset.Succession;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Each cluster's theme, under ids that last. The clusters are gathered anew only when their number has changed by half. Stored.
 *
 * @param gathered the number of clusters when that was last done
 */
public record LastingThemes(Map<Long, Long> ofCluster, long nextId, int gathered) {
    public static final LastingThemes NONE = new LastingThemes(Map.of(), 0, 0);

    private static final double CHANGE = 1.5;
    /** Gathering takes the square of their number, and so many are no subjects for people. */
    private static final int MOST_CLUSTERS = 3000;

    /** A cluster that splits off stays in its theme, and any other new one joins that of the nearest cluster. */
    public LastingThemes after(List<Succession.Event> events, Centres centres) {
        Map<Long, Centres.Centre> clusters = centres.byCluster();
        if (clusters.keySet().equals(ofCluster.keySet())) {
            return this;
        }
        Map<Long, Long> themes = new TreeMap<>(ofCluster);
        events.stream()
                .filter(event -> event.kind() == Succession.Kind.SPLIT && ofCluster.containsKey(event.other()))
                .forEach(event -> themes.put(event.cluster(), ofCluster.get(event.other())));
        themes.keySet().retainAll(clusters.keySet());
        if (themes.isEmpty() || clusters.size() >= CHANGE * gathered || CHANGE * clusters.size() <= gathered) {
            return gather(clusters, themes);
        }
        List<Long> known = List.copyOf(themes.keySet());
        clusters.forEach((cluster, centre) -> themes.computeIfAbsent(
                cluster,
                unused -> themes.get(Collections.min(
                        known,
                        Comparator.comparingDouble(other -> Centres.squaredDistance(
                                centre.mean(),
                                Objects.requireNonNull(clusters.get(other)).mean()))))));
        return new LastingThemes(themes, nextId, gathered);
    }

    /** The clusters of each theme. */
    public Map<Long, List<Long>> members() {
        return ofCluster.keySet().stream()
                .collect(Collectors.groupingBy(cluster -> Objects.requireNonNull(ofCluster.get(cluster))));
    }

    /** Themes hand on their ids as clusters do, by the points that they share. */
    private LastingThemes gather(Map<Long, Centres.Centre> clusters, Map<Long, Long> earlier) {
        List<Long> ids = List.copyOf(clusters.keySet());
        int[] sizes = clusters.values().stream().mapToInt(Centres.Centre::size).toArray();
        int[] fresh = ids.size() > MOST_CLUSTERS
                ? new int[0]
                : Themes.of(clusters.values().stream().map(Centres.Centre::mean).toArray(double[][]::new), sizes);
        List<Long> old = earlier.values().stream().distinct().sorted().toList();
        Matching.Tally tally = new Matching.Tally(old.size());
        for (int at = 0; at < fresh.length; at++) {
            tally.add(
                    Optional.ofNullable(earlier.get(ids.get(at)))
                            .map(old::indexOf)
                            .orElse(-1),
                    fresh[at],
                    sizes[at]);
        }
        long[] idOfTheme = new long[1 + Arrays.stream(fresh).max().orElse(-1)];
        Matching matching = tally.match(idOfTheme.length, index -> index);
        long next = nextId;
        for (int theme = 0; theme < idOfTheme.length; theme++) {
            idOfTheme[theme] = matching.ancestor(theme) == Matching.NONE ? next++ : old.get(matching.ancestor(theme));
        }
        Map<Long, Long> themes = new TreeMap<>();
        IntStream.range(0, fresh.length).forEach(at -> themes.put(ids.get(at), idOfTheme[fresh[at]]));
        return new LastingThemes(themes, next, fresh.length);
    }
}
