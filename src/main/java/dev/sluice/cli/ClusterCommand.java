package dev.sluice.cli;

import dev.sluice.cli.flags.SolveFlags;
import dev.sluice.cli.output.Presenter;
import dev.sluice.cli.report.Console;
import dev.sluice.cli.report.Frame;
import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Clustering;
import dev.sluice.cluster.Edge;
import dev.sluice.cluster.Goal;
import dev.sluice.cluster.Options;
import dev.sluice.core.graph.Labelling;
import dev.sluice.data.features.Prepared;
import dev.sluice.data.formats.Dialect;
import dev.sluice.data.table.Table;
import dev.sluice.data.table.TableOptions;
import dev.sluice.data.table.TableReader;
import dev.sluice.kafka.dataset.Membership;
import dev.sluice.kafka.dataset.Succession;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "cluster",
        description = "Solve the convex clustering of a table for each lambda, without Kafka.",
        footer = {
            "  sluice cluster data.csv",
            "  sluice cluster data.csv --clusters 3 --standardize --output clusters.csv",
            "  cat data.csv | sluice cluster - --lambda 10:-0.2:1 --phi 0.5 --json"
        })
final class ClusterCommand extends TableCommand {

    @Mixin
    private SolveFlags solve;

    @Option(
            names = "--edges",
            paramLabel = "FILE",
            description = "Your own graph: rows of from,to[,weight], with data rows counted from 0.")
    private @Nullable Path edges;

    @Override
    public Integer call() throws IOException {
        Console console = console();
        Goal goal = solve.goal();
        Options options = solve.options();
        checkFiles(edges);
        Prepared table = tableFlags.literal(file, output.rows != null, console);
        output.setTable(table);
        if (solve.lambdas().isEmpty()) {
            console.tell("notice: this solves the paper's model; to get the groups in your data, use 'sluice find'");
        }
        try (Presenter presenter = new Presenter(console, output, solve.isAutomatic(), solve.expectedResults())) {
            Options.Metric metric = table.encoding().metric();
            Clusterer clusterer = edges == null
                    ? table.clusterer(options)
                    : Clusterer.of(
                            table.points().doubles(), table.weights(), readEdges(edges), options.withMetric(metric));
            presenter.setPoints(
                    metric == Options.Metric.COSINE
                            ? clusterer.points()
                            : table.points().doubles(),
                    table.used().columns());
            present(clusterer.solve(goal), table.used(), presenter);
            int status = presenter.finish(title());
            save.write(console, clusterer, table);
            return status;
        }
    }

    private void present(Iterator<Clustering> results, Table table, Presenter presenter) {
        int[] asked = Goal.solvingOrder(
                solve.lambdas().stream().mapToDouble(lambda -> lambda).toArray());
        Membership last = Membership.EMPTY;
        long nextId = 0;
        for (int position = 0; results.hasNext(); position++) {
            Clustering clustering = results.next();
            Succession named = Succession.of(last, table.ids(), Labelling.of(clustering), nextId);
            last = named.membership();
            nextId = named.nextClusterId();
            presenter.accept(
                    asked.length == 0 ? position : asked[position],
                    Frame.of(clustering, table.ids(), clustering.labels(), last.clusterIds()));
        }
    }

    private static List<Edge> readEdges(Path file) {
        double[][] rows = TableReader.read(
                        file, new TableOptions(null, null, List.of(), new Dialect(null, null, '.', null), Set.of()))
                .points();
        for (double[] row : rows) {
            if (row.length < 2 || row.length > 3 || row[0] != (int) row[0] || row[1] != (int) row[1]) {
                throw new IllegalArgumentException(
                        file + ": an edge is two row numbers and perhaps a weight, but one is " + Arrays.toString(row));
            }
        }
        return Arrays.stream(rows)
                .map(row -> new Edge((int) row[0], (int) row[1], row.length == 3 ? row[2] : 1))
                .toList();
    }
}
