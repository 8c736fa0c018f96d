package dev.sluice.cli;

import dev.sluice.cli.flags.StreamFlags;
import dev.sluice.cli.flags.TableFlags;
import dev.sluice.cli.output.JsonLines;
import dev.sluice.cli.report.Console;
import dev.sluice.client.SluiceClient;
import dev.sluice.data.features.Prepared;
import dev.sluice.data.table.Table;
import dev.sluice.kafka.protocol.Details;
import dev.sluice.kafka.subjects.NamesClient;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "assign",
        description = "Give each row of a table its cluster in a stream's last result, and change nothing.",
        footer = {
            "  sluice assign new.csv --stream shop --id-column customer",
            "  echo 40,25 | sluice assign - --stream shop --json"
        })
final class AssignCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "FILE", description = "A table with one point a row, or - for standard input.")
    private Path file = Path.of("-");

    @Mixin
    private StreamFlags target;

    @Option(
            names = "--request",
            paramLabel = "ID",
            description = "Answer by this standing request's result (default: the stream's last).")
    private @Nullable String standing;

    @Option(
            names = "--json",
            description = "Print one JSON object, with ids, clusterIds, distances, names and confidence.")
    private boolean json;

    @Mixin
    private TableFlags tableFlags;

    @Override
    public Integer call() {
        Console console = Console.of(spec);
        Prepared table = tableFlags.unscaled(file, false, console);
        Table used = table.used();
        NamesClient.Placed assigned;
        try (SluiceClient client = target.connect()) {
            assigned = new NamesClient(client, target.stream())
                    .assign(standing, used.model(), used.hasNames() ? used.columns() : List.of(), used.points());
        }
        List<String> ids = table.whole().ids();
        int[] places = table.spread(IntStream.range(0, used.points().length).toArray());
        long[] clusterIds = Arrays.stream(places)
                .mapToLong(place -> place < 0
                        ? -1
                        : Objects.requireNonNull(assigned.clusters().get(place)))
                .toArray();
        List<@Nullable Double> distances = new ArrayList<>();
        Details details = Details.empty();
        for (int place : places) {
            distances.add(place < 0 ? null : assigned.distances().get(place));
            details.add(
                    place < 0 ? null : assigned.details().names().get(place),
                    place < 0 ? null : assigned.details().confidence().get(place));
        }
        if (json) {
            JsonLines.print(console.out(), ids, clusterIds, distances, details);
            return ExitCode.OK;
        }
        String row =
                "%-" + Math.max(2, ids.stream().mapToInt(String::length).max().orElse(0)) + "s  %7s  %10.4g%s";
        console.print(
                row.replace("10.4g", "10s"),
                "id",
                "cluster",
                "distance",
                details.names().stream().anyMatch(Objects::nonNull) ? "  name" : "");
        IntStream.range(0, ids.size())
                .forEach(at -> console.print(
                        row,
                        ids.get(at),
                        clusterIds[at],
                        Objects.requireNonNullElse(distances.get(at), Double.NaN),
                        details.names().get(at) == null
                                ? ""
                                : "  " + details.names().get(at)));
        return ExitCode.OK;
    }
}
