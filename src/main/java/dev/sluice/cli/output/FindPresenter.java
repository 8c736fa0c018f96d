package dev.sluice.cli.output;

import dev.sluice.cli.flags.OutputFlags;
import dev.sluice.cli.report.About;
import dev.sluice.cli.report.ClusterTable;
import dev.sluice.cli.report.Console;
import dev.sluice.cli.report.Frame;
import dev.sluice.cli.report.Numbering;
import dev.sluice.cli.report.Report;
import dev.sluice.cli.report.Theme;
import dev.sluice.client.Found;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Matrix;
import dev.sluice.data.describe.Confidence;
import dev.sluice.data.table.Table;
import dev.sluice.data.table.TableWriter;
import dev.sluice.wire.Findings;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import picocli.CommandLine.ExitCode;

/** Shows the groups that were found: on one screen, as JSON, and in files. */
public record FindPresenter(Console console, OutputFlags flags, String title) {
    /** A stream's points and columns come with its answer. Its texts, by id, do not, and may be unknown. */
    public int show(Found found, Numbering numbering, Map<String, String> texts) throws IOException {
        Frame frame = Frame.of(found.result().assignments(), found.result().metrics(), numbering);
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
        Table table = new Table(frame.ids(), Matrix.of(points), names)
                .withTexts(
                        texts.isEmpty()
                                ? List.of()
                                : frame.ids().stream()
                                        .map(id -> texts.getOrDefault(id, ""))
                                        .toList());
        int status = show(frame, found.findings(), table, Matrix.of(solved));
        if (flags.report != null && solved.length == 0) {
            throw new IllegalArgumentException(
                    "the stream is too large to send its points back, so there is no report");
        }
        report(table, Matrix.of(solved), solved, List.of(frame), List.of());
        return status;
    }

    /** The first answer is the one that was chosen, and the path ascends from its λ. */
    public void report(Table table, Matrix points, double[][] solved, List<Frame> answers, List<Frame> path)
            throws IOException {
        if (flags.report != null) {
            Report.writeFound(flags.report, title, table, points, solved, answers, path);
            console.tell("wrote " + flags.report);
        }
    }

    /** The table is in the user's units, and the points are as they were clustered, if they are known. Returns the exit status. */
    public int show(Frame frame, Findings findings, Table table, Matrix points) throws IOException {
        List<About> abouts =
                points.count() == 0 ? List.of() : About.of(table, points, frame.labels(), frame.centroids().length);
        List<Theme> themes = Theme.of(table, points, frame);
        Frame.Summary summary = frame.summary();
        summary.warnings().forEach(warning -> console.tell("warning: " + warning));
        if (flags.json) {
            JsonLines.print(
                    console.out(),
                    flags.whole(frame),
                    flags.whole(findings),
                    abouts.stream().map(about -> about.described(table)).toList(),
                    themes,
                    confidence(frame, points));
        } else {
            describe(frame, findings, new ClusterTable(table, frame, abouts, themes));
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

    /** For every row of the table, to three digits, or none if the points are not known. */
    private double[] confidence(Frame frame, Matrix points) {
        if (points.count() == 0) {
            return new double[0];
        }
        double[] used = Confidence.of(
                points,
                frame.labels(),
                frame.centroids().length,
                new Parallel(Runtime.getRuntime().availableProcessors()));
        int[] places = flags.whole(
                        frame.withLabels(IntStream.range(0, used.length).toArray()))
                .labels();
        return Arrays.stream(places)
                .mapToDouble(place -> place < 0 ? 0 : Math.rint(1000 * used[place]) / 1000)
                .toArray();
    }

    private void describe(Frame frame, Findings findings, ClusterTable clusters) {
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
                plain
                        ? ": they form one group, with no split to show"
                        : clusters.leadsWithThemes()
                                ? ", under " + counted(clusters.themes().size(), "theme")
                                : "");
        console.print("");
        clusters.print(console);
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

    private static String counted(long count, String thing) {
        return String.format(Locale.ROOT, "%,d %s%s", count, thing, count == 1 ? "" : "s");
    }
}
