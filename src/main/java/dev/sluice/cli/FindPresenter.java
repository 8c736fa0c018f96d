package dev.sluice.cli;

import dev.sluice.client.Found;
import dev.sluice.report.Frame;
import dev.sluice.report.Profile;
import dev.sluice.table.Table;
import dev.sluice.table.TableWriter;
import dev.sluice.wire.Findings;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import picocli.CommandLine.ExitCode;

/** Shows the groups that were found: on one screen, as JSON, and in files. */
record FindPresenter(Console console, OutputFlags flags, String title) {
    private static final int MOST_ROWS = 16;
    private static final int MOST_COLUMNS = 5;
    private static final int LONGEST_NAME = 18;

    /** A stream has no column names, and its points come with the answer. */
    int show(Found found, List<String> names) throws IOException {
        Frame frame = Frame.of(found.result().assignments(), found.result().metrics());
        double[][] points = Frame.unboxed(found.result().assignments().getPointValues());
        List<String> columns = names.isEmpty() && points.length > 0
                ? IntStream.rangeClosed(1, points[0].length)
                        .mapToObj(column -> "column " + column)
                        .toList()
                : names;
        return show(frame, found.findings(), new Table(frame.ids(), points, columns, List.of()), points);
    }

    /** The table is in the user's units, and the solved points are those behind the centroids. Returns the exit status. */
    int show(Frame frame, Findings findings, Table table, double[][] solved) throws IOException {
        Frame.Summary summary = frame.summary();
        summary.warnings().forEach(warning -> console.tell("warning: " + warning));
        if (flags.json) {
            JsonLines.print(console.out(), frame, findings);
        } else {
            describe(frame, findings, table);
        }
        flags.write(console, frame.ids(), List.of(new TableWriter.Column("cluster", frame.labels())));
        flags.writeReport(console, title, table.columns(), solved, List.of(frame), summary.lambda());
        if (!summary.isOptimal()) {
            console.tell("sluice: this result is not optimal; it is what the limits allowed, with its true gap");
        }
        return summary.isOptimal() ? ExitCode.OK : ExitCode.SOFTWARE;
    }

    private void describe(Frame frame, Findings findings, Table table) {
        Frame.Summary summary = frame.summary();
        int count = summary.sizes().length;
        int rows = frame.labels().length;
        boolean plain = count == 1
                && summary.warnings().isEmpty()
                && findings.alternatives().isEmpty();
        console.print(
                "%s in %s%s",
                counted(count, "cluster"),
                counted(rows, "point"),
                plain ? ": they form one group, with no split to show" : "");
        console.print("");
        printClusters(frame, table);
        console.print("");
        long noise = Arrays.stream(frame.labels()).filter(label -> label < 0).count();
        long attached = findings.attached().stream()
                .filter(row -> frame.labels()[row] >= 0)
                .count();
        console.print("%s attached to the nearest cluster, and %,d left out as -1.", counted(attached, "point"), noise);
        if (!findings.alternatives().isEmpty()) {
            console.print(
                    "Also plausible: %s.",
                    findings.alternatives().stream()
                            .map(other -> "--clusters " + other.clusters())
                            .collect(Collectors.joining(", ")));
        }
        console.print(
                "%s at lambda %s, with a gap of %.1e.",
                summary.isOptimal() ? "Certified optimal" : summary.status(),
                Presenter.text(summary.lambda()),
                summary.gap());
    }

    private void printClusters(Frame frame, Table table) {
        int[] sizes = frame.summary().sizes();
        List<Profile> profiles = Profile.of(table.points(), frame.labels(), sizes.length);
        int[] columns = clearestColumns(profiles, table.columns().size());
        double[] deviations =
                Arrays.stream(columns).mapToDouble(table::deviation).toArray();
        List<List<String>> lines = new ArrayList<>();
        List<String> heading = new ArrayList<>(List.of("cluster", "points", "share"));
        Arrays.stream(columns).forEach(column -> heading.add(name(table, column)));
        heading.add(sizes.length > 1 ? "set apart by" : "");
        lines.add(heading);
        for (int cluster = 0; cluster < Math.min(sizes.length, MOST_ROWS); cluster++) {
            Profile profile = profiles.get(cluster);
            List<String> cells = new ArrayList<>(List.of(
                    String.valueOf(cluster),
                    String.format(Locale.ROOT, "%,d", sizes[cluster]),
                    String.format(Locale.ROOT, "%.1f%%", 100.0 * sizes[cluster] / frame.labels().length)));
            IntStream.range(0, columns.length)
                    .forEach(at -> cells.add(rounded(profile.typical()[columns[at]], deviations[at])));
            cells.add(profile.marks().stream()
                    .map(mark -> (mark.contrast() > 0 ? "high " : "low ") + name(table, mark.column()))
                    .collect(Collectors.joining(", ")));
            lines.add(cells);
        }
        printAligned(lines);
        if (sizes.length > MOST_ROWS) {
            console.print(
                    "and %d more, of %,d to %,d points; --output lists every point",
                    sizes.length - MOST_ROWS, sizes[sizes.length - 1], sizes[MOST_ROWS]);
        }
        console.print(
                "Values are medians%s.",
                columns.length < table.columns().size()
                        ? ", in the " + columns.length + " of "
                                + table.columns().size() + " columns that differ most"
                        : "");
    }

    /** Every column but the last is aligned to the right. */
    private void printAligned(List<List<String>> lines) {
        int last = lines.get(0).size() - 1;
        for (List<String> cells : lines) {
            StringBuilder line = new StringBuilder();
            for (int column = 0; column < last; column++) {
                int at = column;
                int width = lines.stream()
                        .mapToInt(other -> other.get(at).length())
                        .max()
                        .orElseThrow();
                line.append(" ".repeat(width - cells.get(column).length()))
                        .append(cells.get(column))
                        .append("  ");
            }
            console.print("%s", (line + cells.get(last)).stripTrailing());
        }
    }

    private static int[] clearestColumns(List<Profile> profiles, int count) {
        double[] clarity = new double[count];
        profiles.forEach(
                profile -> profile.marks().forEach(mark -> clarity[mark.column()] += Math.abs(mark.contrast())));
        return IntStream.range(0, count)
                .boxed()
                .sorted(Comparator.comparingDouble(column -> -clarity[column]))
                .limit(MOST_COLUMNS)
                .mapToInt(column -> column)
                .sorted()
                .toArray();
    }

    private static String name(Table table, int column) {
        String name = Console.printable(table.columns().get(column));
        return name.codePointCount(0, name.length()) <= LONGEST_NAME
                ? name
                : name.substring(0, name.offsetByCodePoints(0, LONGEST_NAME - 1)) + "…";
    }

    /** To about a hundredth of the column's spread, so that years and latitudes keep the digits that differ. */
    private static String rounded(double value, double deviation) {
        BigDecimal exact = BigDecimal.valueOf(value);
        BigDecimal near = deviation > 0
                ? exact.setScale(Math.max(0, 2 - (int) Math.floor(Math.log10(deviation))), RoundingMode.HALF_EVEN)
                : exact;
        String plain = near.stripTrailingZeros().toPlainString();
        return plain.length() <= 12 ? plain : String.format(Locale.ROOT, "%.4g", value);
    }

    private static String counted(long count, String thing) {
        return String.format(Locale.ROOT, "%,d %s%s", count, thing, count == 1 ? "" : "s");
    }
}
