package dev.sluice.cli;

import dev.sluice.cli.flags.OptionFlags;
import dev.sluice.cli.flags.OutputFlags;
import dev.sluice.cli.flags.SaveFlags;
import dev.sluice.cli.flags.TableFlags;
import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Clustering;
import dev.sluice.cluster.Goal;
import dev.sluice.cluster.Options;
import dev.sluice.report.Console;
import dev.sluice.report.Frame;
import dev.sluice.table.Prepared;
import dev.sluice.wire.Findings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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

    @Option(names = "--no-id-column", description = "Never take a column as the id by its name or its values.")
    private boolean noIds;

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
        Prepared table = tableFlags.careful(file, output.rows != null, !noIds, !unscaled, console);
        output.setTable(table);
        Clusterer clusterer;
        Clustering found;
        try (ProgressBar unused = new ProgressBar(console, "finding neighbours", 0)) {
            clusterer = table.clusterer(options);
        }
        try (ProgressBar unused = new ProgressBar(console, "finding clusters", 0)) {
            found = clusterer.solve(goal).next();
        }
        Findings findings =
                new Findings(Arrays.stream(found.attached()).boxed().toList(), found.alternatives(), List.of());
        FindPresenter presenter = new FindPresenter(console, output, String.valueOf(file.getFileName()));
        int status = presenter.show(answer(found, table), findings, table.used());
        save.write(console, clusterer, table);
        if (output.report != null) {
            report(presenter, clusterer, found, table, console);
        }
        return status;
    }

    /** The page also shows the alternatives, and how the clusters join as λ grows, which takes further solves. */
    private void report(FindPresenter presenter, Clusterer clusterer, Clustering found, Prepared table, Console console)
            throws IOException {
        List<Frame> answers = new ArrayList<>(List.of(answer(found, table)));
        List<Frame> path = new ArrayList<>();
        try (ProgressBar unused = new ProgressBar(console, "solving for the report", 0)) {
            clusterer
                    .solve(Goal.automaticPathAbove(found.lambda()))
                    .forEachRemaining(level -> path.add(frame(level, table)));
            found.alternatives()
                    .forEach(other -> answers.add(
                            answer(clusterer.solve(Goal.find(other.clusters())).next(), table)));
        }
        presenter.report(table.used(), table.solved(), answers, path);
    }

    private Frame answer(Clustering found, Prepared table) {
        return noise
                ? frame(found, table)
                        .without(Arrays.stream(found.attached()).boxed().toList())
                : frame(found, table);
    }

    private static Frame frame(Clustering clustering, Prepared table) {
        return Frame.of(
                clustering,
                table.used().ids(),
                clustering.labels(),
                LongStream.range(0, clustering.count()).toArray());
    }
}
