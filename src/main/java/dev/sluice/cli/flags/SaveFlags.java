package dev.sluice.cli.flags;

import dev.sluice.cli.report.Console;
import dev.sluice.cluster.Clusterer;
import dev.sluice.data.features.Prepared;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Files from which {@code cluster} can check a result. */
public final class SaveFlags {
    @Option(
            names = "--save-graph",
            paramLabel = "FILE",
            description = "Write the graph that was used, as --edges reads it.")
    private @Nullable Path graph;

    @Option(
            names = "--save-points",
            paramLabel = "FILE",
            description = "Write the coordinates that were solved on, after any scaling.")
    private @Nullable Path points;

    public List<Path> files() {
        return Stream.of(graph, points).filter(Objects::nonNull).toList();
    }

    public void write(Console console, Clusterer clusterer, Prepared table) throws IOException {
        if (graph != null) {
            write(
                    console,
                    graph,
                    "from,to,weight",
                    clusterer.edges().stream().map(edge -> edge.from() + "," + edge.to() + "," + edge.weight()));
        }
        if (points != null) {
            double[][] solved = clusterer.points();
            double[] weights = table.used().weights();
            String header = IntStream.rangeClosed(1, solved[0].length)
                    .mapToObj(column -> "x" + column)
                    .collect(Collectors.joining(","));
            write(
                    console,
                    points,
                    header + (weights.length > 0 ? ",weight" : ""),
                    IntStream.range(0, solved.length)
                            .mapToObj(row -> Arrays.stream(solved[row])
                                            .mapToObj(String::valueOf)
                                            .collect(Collectors.joining(","))
                                    + (weights.length > 0 ? "," + weights[row] : "")));
        }
    }

    private static void write(Console console, Path file, String header, Stream<String> lines) throws IOException {
        try (Writer out = Files.newBufferedWriter(file)) {
            for (Iterator<String> all = Stream.concat(Stream.of(header), lines).iterator(); all.hasNext(); ) {
                out.write(all.next() + "\n");
            }
        }
        console.tell("wrote " + file);
    }
}
