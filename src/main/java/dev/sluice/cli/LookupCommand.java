package dev.sluice.cli;

import dev.sluice.cli.flags.StreamFlags;
import dev.sluice.cli.output.JsonLines;
import dev.sluice.cli.report.Console;
import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.subjects.NamesClient;
import java.util.ArrayList;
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
        name = "lookup",
        description = "Say which cluster each of a stream's points is in.",
        footer = {
            "  sluice lookup t-17 t-18 --stream tickets",
            "  sluice lookup t-17 --stream tickets --request live --json"
        })
final class LookupCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Parameters(arity = "1..*", paramLabel = "ID", description = "The points' ids.")
    private List<String> ids = new ArrayList<>();

    @Mixin
    private StreamFlags target;

    @Option(
            names = "--request",
            paramLabel = "ID",
            description =
                    "Answer by this standing request's result (default: the only one, or else the stream's last result).")
    private @Nullable String standing;

    @Option(
            names = "--json",
            description = "Print one JSON object, with ids, clusterIds, names and confidence; an unknown id has null.")
    private boolean json;

    @Override
    public Integer call() {
        Console console = Console.of(spec);
        NamesClient.Placed placed;
        try (SluiceClient client = target.connect()) {
            placed = new NamesClient(client, target.stream()).lookUp(standing, ids);
        }
        if (json) {
            JsonLines.printLookup(console.out(), ids, placed.clusters(), placed.details());
        } else {
            List<@Nullable String> names = placed.details().names();
            int columns = names.stream().anyMatch(Objects::nonNull) ? 3 : 2;
            List<List<String>> lines =
                    new ArrayList<>(List.of(List.of("cluster", "id", "name").subList(0, columns)));
            IntStream.range(0, ids.size())
                    .forEach(at -> lines.add(List.of(
                                    Objects.toString(placed.clusters().get(at), "unknown"),
                                    ids.get(at),
                                    Objects.toString(names.get(at), ""))
                            .subList(0, columns)));
            console.table(lines, 1);
        }
        return ExitCode.OK;
    }
}
