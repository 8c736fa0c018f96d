package dev.sluice.cli;

import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Clustering;
import dev.sluice.cluster.Goal;
import dev.sluice.cluster.Options;
import dev.sluice.report.Frame;
import dev.sluice.table.Table;
import dev.sluice.wire.Findings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.Callable;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "find",
        description = "Find the groups in a table, and say what is in each.",
        footer = {
            "  sluice find data.csv",
            "  sluice find data.csv --clusters 3 --output clusters.csv",
            "  sluice find data.csv --json --save-points points.csv --save-graph graph.csv"
        })
final class FindCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "FILE", description = "A table with one point a row, or - for standard input.")
    private Path file = Path.of("-");

    @Option(
            names = "--clusters",
            paramLabel = "K",
            description = "How many groups (default: as the data supports best).")
    private @Nullable Integer clusters;

    @Option(names = "--noise", description = "Label strays -1, and do not attach them to the nearest cluster.")
    private boolean noise;

    @Option(
            names = {"--no-standardize", "--no-standardise"},
            description = "Never scale columns, even if their units plainly differ.")
    private boolean unscaled;

    @Mixin
    private TableFlags tableFlags;

    @Mixin
    private OutputFlags output;

    @Mixin
    private SaveFlags save;

    @Mixin
    private OptionFlags optionFlags;

    @Override
    public Integer call() throws IOException {
        Console console = Console.of(spec);
        Goal goal = clusters == null ? Goal.find() : Goal.find(clusters);
        Options options = optionFlags.options(true);
        output.check(save.files(), file);
        Table table = tableFlags.readUnscaled(file, console);
        double[][] points = tableFlags.scaled(table, unscaled, console).points();
        Clusterer clusterer;
        Clustering found;
        try (ProgressBar unused = new ProgressBar(console, "finding neighbours", 0)) {
            clusterer = Clusterer.of(points, options);
        }
        try (ProgressBar unused = new ProgressBar(console, "finding clusters", 0)) {
            found = clusterer.solve(goal).next();
        }
        Findings findings = new Findings(Arrays.stream(found.attached()).boxed().toList(), found.alternatives());
        Frame frame = Frame.of(
                found,
                table.ids(),
                found.labels(),
                LongStream.range(0, found.count()).toArray());
        int status = new FindPresenter(console, output, String.valueOf(file.getFileName()))
                .show(noise ? frame.without(findings.attached()) : frame, findings, table, points);
        save.write(console, clusterer, points);
        return status;
    }
}
