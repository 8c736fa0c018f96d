package dev.sluice.cli.report;

import dev.sluice.core.graph.Matrix;
import dev.sluice.data.describe.Description;
import dev.sluice.data.describe.Typical;
import dev.sluice.data.describe.Words;
import dev.sluice.data.table.Table;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What one cluster of a table is about.
 *
 * @param examples its most typical rows, best first
 */
@SuppressWarnings("ArrayRecordComponent")
public record About(int[] examples, List<String> words) {
    /** One for each cluster. The points are those that were clustered. */
    public static List<About> of(Table table, Matrix points, int[] labels, int count) {
        int[][] samples = Typical.samples(labels, count, Words.SAMPLE);
        List<List<String>> words = words(table, labels, count);
        return IntStream.range(0, count)
                .mapToObj(cluster -> new About(Typical.of(samples[cluster], points::row), words.get(cluster)))
                .toList();
    }

    /** For each of so many groups of the rows. */
    static List<List<String>> words(Table table, int[] labels, int count) {
        int[] sizes = new int[count];
        Arrays.stream(labels).filter(label -> label >= 0).forEach(label -> sizes[label]++);
        List<Words> words = Arrays.stream(Typical.samples(labels, count, Words.SAMPLE))
                .map(rows -> new Words(
                        table.texts().isEmpty()
                                ? List.of()
                                : Arrays.stream(rows)
                                        .mapToObj(table.texts()::get)
                                        .toList()))
                .toList();
        Words.Everywhere all = new Words.Everywhere();
        IntStream.range(0, count).forEach(group -> all.add(words.get(group), sizes[group]));
        return IntStream.range(0, count)
                .mapToObj(group -> words.get(group).telling(sizes[group], all))
                .toList();
    }

    public Description described(Table table) {
        return new Description(
                Arrays.stream(examples).mapToObj(table.ids()::get).toList(), words);
    }

    /** The most typical row's text, or without texts the examples' ids. */
    public String example(Table table) {
        return table.texts().isEmpty() || examples.length == 0
                ? String.join(", ", described(table).examples())
                : table.texts().get(examples[0]);
    }
}
