package dev.sluice.cli.report;

import dev.sluice.data.table.Measure;
import dev.sluice.data.table.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The clusters of {@code find} for a terminal, one line each: by their columns, or for embeddings by their words and examples. */
public record ClusterTable(Table table, Frame frame, List<About> abouts, List<Theme> themes) {
    private static final int MOST_ROWS = 16;
    /** A line of words can be read at a glance, so all the topics of a usual data set are shown. */
    private static final int MOST_TOPICS = 200;

    private static final int MOST_COLUMNS = 5;
    private static final int LONGEST_NAME = 18;
    private static final int WORDS_WIDTH = 42;
    private static final int EXAMPLE_WIDTH = 54;

    /** Clusters that are told by their columns are compared best in one table. */
    public boolean leadsWithThemes() {
        return !themes.isEmpty() && !byColumns();
    }

    /** The table has no points if a stream was too large to send them. */
    public void print(Console console) {
        int[] sizes = frame.summary().sizes();
        int shown = Math.min(sizes.length, table.texts().isEmpty() || byColumns() ? MOST_ROWS : MOST_TOPICS);
        List<List<String>> lines = linesOfSizes("cluster", frame::name, Arrays.copyOf(sizes, shown));
        int values = byColumns() ? addColumns(lines) : 0;
        if (!table.texts().isEmpty()) {
            add(lines, "words", cluster -> words(abouts.get(cluster).words(), WORDS_WIDTH));
        }
        if (!byColumns() && !abouts.isEmpty()) {
            add(
                    lines,
                    table.texts().isEmpty() ? "typical points" : "a typical text",
                    cluster -> Console.shortened(abouts.get(cluster).example(table), EXAMPLE_WIDTH));
        }
        if (leadsWithThemes()) {
            printThemes(console);
        }
        console.table(leadsWithThemes() ? byTheme(lines) : lines, 3 + values + (leadsWithThemes() ? 1 : 0));
        if (sizes.length > shown) {
            console.print(
                    "and %d more, of %,d to %,d points; --output lists every point",
                    sizes.length - shown, sizes[sizes.length - 1], sizes[shown]);
        }
        if (byColumns()) {
            int all = table.matrix().dimension();
            console.print(
                    "Values are medians%s.",
                    values < all ? ", in the " + values + " of " + all + " columns that differ most" : "");
        }
    }

    private boolean byColumns() {
        return table.matrix().count() > 0 && !table.isEmbedding();
    }

    private void printThemes(Console console) {
        int[] sizes = frame.summary().sizes();
        List<List<String>> lines = linesOfSizes(
                "theme",
                String::valueOf,
                themes.stream()
                        .mapToInt(theme -> theme.clusters().stream()
                                .mapToInt(cluster -> sizes[cluster])
                                .sum())
                        .toArray());
        add(
                lines,
                "clusters",
                theme -> String.valueOf(themes.get(theme).clusters().size()));
        if (!table.texts().isEmpty()) {
            add(lines, "words", theme -> words(themes.get(theme).words(), WORDS_WIDTH + EXAMPLE_WIDTH));
        }
        console.table(lines, 4);
        console.print("");
    }

    /** The clusters' lines in the order of their themes, each with its theme in front. */
    private List<List<String>> byTheme(List<List<String>> lines) {
        List<List<String>> ordered = new ArrayList<>(List.of(lines.get(0)));
        lines.get(0).add(0, "theme");
        for (int theme = 0; theme < themes.size(); theme++) {
            for (int cluster : themes.get(theme).clusters()) {
                if (cluster + 1 < lines.size()) {
                    lines.get(cluster + 1).add(0, String.valueOf(theme));
                    ordered.add(lines.get(cluster + 1));
                }
            }
        }
        return ordered;
    }

    /** A heading, and a line for each size. */
    private List<List<String>> linesOfSizes(String what, IntFunction<String> name, int[] sizes) {
        List<List<String>> lines = Stream.<List<String>>generate(ArrayList::new)
                .limit(sizes.length + 1L)
                .toList();
        add(lines, what, name);
        add(lines, "points", at -> String.format(Locale.ROOT, "%,d", sizes[at]));
        add(lines, "share", at -> String.format(Locale.ROOT, "%.1f%%", 100.0 * sizes[at] / frame.labels().length));
        return lines;
    }

    /** Returns how many hold values. */
    private int addColumns(List<List<String>> lines) {
        int count = frame.summary().sizes().length;
        List<Profile> profiles = Profile.of(table, frame.labels(), count);
        int[] columns = Profile.clearestColumns(profiles, MOST_COLUMNS);
        double[] spreads = Profile.spreads(table);
        for (int column : columns) {
            Measure measure = table.byCoordinate().get(column);
            add(
                    lines,
                    name(table.columns().get(column)),
                    cluster -> Console.shortened(
                            Profile.shown(measure, profiles.get(cluster).typical()[column], spreads[column]),
                            LONGEST_NAME + 1));
        }
        add(
                lines,
                count > 1 ? "set apart by" : "",
                cluster -> String.join(", ", profiles.get(cluster).marks(table, ClusterTable::name)));
        return columns.length;
    }

    /** As many whole words as fit. */
    private static String words(List<String> words, int width) {
        int count = words.size();
        while (count > 1 && Console.width(String.join(", ", words.subList(0, count))) > width) {
            count--;
        }
        return Console.shortened(String.join(", ", words.subList(0, count)), width);
    }

    private static String name(String name) {
        return Console.shortened(name, LONGEST_NAME);
    }

    private static void add(List<List<String>> lines, String heading, IntFunction<String> cell) {
        IntStream.range(0, lines.size())
                .forEach(line -> lines.get(line).add(line == 0 ? heading : cell.apply(line - 1)));
    }
}
