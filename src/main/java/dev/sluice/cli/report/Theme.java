package dev.sluice.cli.report;

import dev.sluice.core.graph.Matrix;
import dev.sluice.data.describe.Confidence;
import dev.sluice.data.describe.Themes;
import dev.sluice.data.table.Table;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Some clusters with a broad subject in common.
 *
 * @param clusters their labels, largest first
 * @param words those that tell its texts from the other themes'; none without texts
 */
public record Theme(List<Integer> clusters, List<String> words) {
    /** Largest first. The points are as they were clustered; if a stream was too large to send them, the centroids serve. */
    public static List<Theme> of(Table table, Matrix points, Frame frame) {
        int[] labels = frame.labels();
        int[] sizes = frame.summary().sizes();
        int[] themes = Themes.of(
                points.count() == 0 ? frame.centroids() : Confidence.means(points, labels, sizes.length), sizes);
        if (themes.length == 0) {
            return List.of();
        }
        int count = 1 + Arrays.stream(themes).max().orElseThrow();
        List<List<String>> words = About.words(
                table,
                Arrays.stream(labels)
                        .map(label -> label < 0 ? label : themes[label])
                        .toArray(),
                count);
        return IntStream.range(0, count)
                .mapToObj(theme -> new Theme(
                        IntStream.range(0, themes.length)
                                .filter(cluster -> themes[cluster] == theme)
                                .boxed()
                                .toList(),
                        words.get(theme)))
                .toList();
    }
}
