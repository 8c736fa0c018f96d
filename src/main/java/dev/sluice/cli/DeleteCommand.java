package dev.sluice.cli;

import dev.sluice.cli.flags.StreamFlags;
import dev.sluice.cli.output.NamesCsv;
import dev.sluice.cli.report.Console;
import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.protocol.NamedPoints;
import dev.sluice.kafka.subjects.NamesClient;
import dev.sluice.wire.BatchMode;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "delete",
        description = "Delete a stream, with its points, clusters and requests.",
        footer = "  sluice delete --stream shop")
final class DeleteCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Mixin
    private StreamFlags target;

    @Option(names = "--yes", description = "Delete it even if it has names, which are then printed first.")
    private boolean yes;

    @Override
    public Integer call() {
        try (SluiceClient client = target.connect()) {
            if (yes) {
                printAndRemoveNames(client, target.stream(), Console.of(spec));
            }
            client.send(
                    SluiceClient.batch(target.stream(), BatchMode.DELETE_STREAM).build());
        }
        Console.of(spec).print("deleted: stream %s", target.stream());
        return ExitCode.OK;
    }

    /** A worker deletes no stream that has names. */
    static void printAndRemoveNames(SluiceClient client, String stream, Console console) {
        NamesClient names = new NamesClient(client, stream);
        NamedPoints named = names.readIfThere();
        if (!named.all().isEmpty()) {
            console.tell(
                    "The stream's names follow. Save them, and 'sluice name --from FILE' gives them to another stream.");
            NamesCsv.print(named, console);
            names.removeAll();
        }
    }
}
