package dev.sluice.cli;

import dev.sluice.cli.flags.CareFlags;
import dev.sluice.cli.flags.OptionFlags;
import dev.sluice.cli.output.FindPresenter;
import dev.sluice.cli.report.Console;
import dev.sluice.cli.report.Frame;
import dev.sluice.cli.report.ProgressBar;
import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Clustering;
import dev.sluice.cluster.Goal;
import dev.sluice.cluster.Options;
import dev.sluice.core.compute.Activity;
import dev.sluice.core.graph.Labelled;
import dev.sluice.core.graph.Matrix;
import dev.sluice.core.graph.Space;
import dev.sluice.data.features.Prepared;
import dev.sluice.groups.engine.Engine;
import dev.sluice.wire.Findings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "find",
        description = "Find the groups in a table, and say what is in each.",
        footer = {
            "  sluice find data.csv",
            "  sluice find data.csv --clusters 3 --output clusters.csv",
            "  sluice find tickets.parquet --text-column body --report topics.html",
            "  sluice find data.csv --json --save-points points.csv --save-graph graph.csv"
        })
final class FindCommand extends TableCommand {

    @Option(
            names = "--clusters",
            paramLabel = "K",
            description = "How many groups (default: as the data supports best).")
    private @Nullable Integer clusters;

    @Option(names = "--noise", description = "Label strays and texts on no subject -1, not by the nearest cluster.")
    private boolean noise;

    @Option(
            names = "--exact",
            description = "Compare all pairs even of many embeddings, at a cost that grows as their square.")
    private boolean exact;

    @Option(
            names = "--text-file",
            paramLabel = "FILE",
            description = "A text for each row, one a line, for a table that has none.")
    private @Nullable Path textFile;

    @Mixin
    private CareFlags care;

    @Mixin
    private OptionFlags optionFlags;

    @Override
    public Integer call() throws IOException {
        Console console = console();
        Goal goal = clusters == null ? Goal.find() : Goal.find(clusters);
        Options options = optionFlags.options(true).withExactNeighbors(exact);
        checkFiles(textFile);
        Prepared table;
        Clusterer clusterer;
        Clustering found;
        try (ProgressBar progress = new ProgressBar(console, Activity.begin("reading", 0))) {
            table = tableFlags.careful(
                    file,
                    textFile,
                    output.rows != null,
                    care,
                    notice -> progress.print(() -> console.tell("notice: " + notice)));
        }
        output.setTable(table);
        try (ProgressBar unused = new ProgressBar(console, Activity.begin("preparing", 0))) {
            clusterer = table.clusterer(options);
            found = clusterer.solve(goal).next();
        }
        if (!found.metrics().exactNeighbors()) {
            console.tell("notice: neighbours were searched among nearby points only; --exact compares all pairs");
        }
        Findings findings =
                new Findings(Arrays.stream(found.attached()).boxed().toList(), found.alternatives(), List.of());
        FindPresenter presenter = new FindPresenter(console, output, title());
        int status = presenter.show(
                table.changesDimension()
                        ? answer(found, table).withMeans(table.used(), table.numbers())
                        : answer(found, table),
                findings,
                table.used(),
                measured(table));
        save.write(console, clusterer, table);
        if (output.report != null) {
            report(presenter, clusterer, found, table, options, console);
        }
        return status;
    }

    /** The page also shows the alternatives, and how the clusters join as λ grows, which takes further solves. */
    private void report(
            FindPresenter presenter,
            Clusterer clusterer,
            Clustering found,
            Prepared table,
            Options options,
            Console console)
            throws IOException {
        List<Frame> answers = new ArrayList<>(List.of(answer(found, table)));
        List<Frame> path = new ArrayList<>();
        double[][] solved = clusterer.points();
        try (ProgressBar unused = new ProgressBar(console, "solving for the report", 0)) {
            // Any other goal of wide data would be solved on all its coordinates.
            (Engine.behind(clusterer).solvedOnOwnGraph()
                            ? Clusterer.of(solved, table.weights(), clusterer.edges(), options)
                            : clusterer)
                    .solve(Goal.automaticPathAbove(found.lambda()))
                    .forEachRemaining(level -> path.add(frame(level, table)));
            found.alternatives()
                    .forEach(other -> answers.add(
                            answer(clusterer.solve(Goal.find(other.clusters())).next(), table)));
        }
        presenter.report(table.used(), measured(table), solved, answers, path);
    }

    /** Points between which Euclidean distances are the metric's. */
    private static Matrix measured(Prepared table) {
        Matrix points = table.points();
        Space space = Space.valueOf(table.encoding().metric().name());
        return space == Space.EUCLIDEAN ? points : Matrix.of(points.count(), row -> space.place(points.row(row)));
    }

    private Frame answer(Clustering found, Prepared table) {
        return noise
                ? frame(found, table)
                        .without(Arrays.stream(Labelled.strays(found)).boxed().toList())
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
