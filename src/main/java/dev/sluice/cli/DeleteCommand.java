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
        Console console = Console.of(spec);
        try (SluiceClient client = target.connect()) {
            console = yes ? printAndRemoveNames(client, target.stream(), console) : console;
            client.send(
                    SluiceClient.batch(target.stream(), BatchMode.DELETE_STREAM).build());
        }
        console.print("deleted: stream %s", target.stream());
        return ExitCode.OK;
    }

    /** A worker deletes no stream that has names. Gives the console for all else, which must not end up in their file. */
    static Console printAndRemoveNames(SluiceClient client, String stream, Console console) {
        NamesClient names = new NamesClient(client, stream);
        NamedPoints named = names.readIfThere();
        if (!named.all().isEmpty()) {
            console.tell(
                    "The stream's names follow. Save them, and 'sluice name --from FILE' gives them to another stream.");
            NamesCsv.print(named, console);
            names.removeAll();
            return new Console(console.err(), console.err());
        }
        return console;
    }
}
