package dev.sluice.cli;

import dev.sluice.cli.flags.OutputFlags;
import dev.sluice.client.Found;
import dev.sluice.report.Console;
import dev.sluice.report.Frame;
import dev.sluice.report.Profile;
import dev.sluice.report.Report;
import dev.sluice.table.Table;
import dev.sluice.table.TableWriter;
import dev.sluice.wire.Findings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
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

    /** A stream's points and columns come with its answer. */
    int show(Found found) throws IOException {
        Frame frame = Frame.of(found.result().assignments(), found.result().metrics());
        double[][] solved = Frame.unboxed(found.result().assignments().getPointValues());
        List<Findings.Column> columns = found.findings().columns();
        List<String> names = columns.isEmpty() || columns.get(0).name().isEmpty()
                ? Table.columnNumbers(solved.length == 0 ? 0 : solved[0].length)
                : columns.stream().map(Findings.Column::name).toList();
        double[][] points = columns.isEmpty()
                ? solved
                : Arrays.stream(solved)
                        .map(point -> IntStream.range(0, point.length)
                                .mapToDouble(k -> columns.get(k).mean()
                                        + point[k] * columns.get(k).deviation())
                                .toArray())
                        .toArray(double[][]::new);
        Table table = new Table(frame.ids(), points, names);
        int status = show(frame, found.findings(), table);
        report(table, solved, List.of(frame), List.of());
        return status;
    }

    /** The first answer is the one that was chosen, and the path ascends from its λ. */
    void report(Table table, double[][] solved, List<Frame> answers, List<Frame> path) throws IOException {
        if (flags.report != null) {
            Report.writeFound(flags.report, title, table, solved, answers, path);
            console.tell("wrote " + flags.report);
        }
    }

    /** The table is in the user's units. Returns the exit status. */
    int show(Frame frame, Findings findings, Table table) throws IOException {
        Frame.Summary summary = frame.summary();
        summary.warnings().forEach(warning -> console.tell("warning: " + warning));
        if (flags.json) {
            JsonLines.print(console.out(), flags.whole(frame), flags.whole(findings));
        } else {
            describe(frame, findings, table);
        }
        flags.write(
                console,
                flags.whole(frame).ids(),
                List.of(new TableWriter.Column("cluster", flags.whole(frame).labels())));
        if (!summary.isOptimal()) {
            console.tell("sluice: this result is not optimal; it is what the limits allowed, with its true gap");
        }
        return summary.isOptimal() ? ExitCode.OK : ExitCode.SOFTWARE;
    }

    private void describe(Frame frame, Findings findings, Table table) {
        Frame.Summary summary = frame.summary();
        int count = summary.sizes().length;
        int[] labels = flags.whole(frame).labels();
        int rows = labels.length;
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
        long noise = Arrays.stream(labels).filter(label -> label < 0).count();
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
        int[] columns = Profile.clearestColumns(profiles, MOST_COLUMNS);
        double[] deviations = table.scaling().deviations();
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
                    .forEach(at -> cells.add(Profile.rounded(profile.typical()[columns[at]], deviations[columns[at]])));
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

    private static String name(Table table, int column) {
        String name = Console.printable(table.columns().get(column));
        return name.codePointCount(0, name.length()) <= LONGEST_NAME
                ? name
                : name.substring(0, name.offsetByCodePoints(0, LONGEST_NAME - 1)) + "…";
    }

    private static String counted(long count, String thing) {
        return String.format(Locale.ROOT, "%,d %s%s", count, thing, count == 1 ? "" : "s");
    }
}
