package dev.sluice.cli;

import dev.sluice.cli.flags.StreamFlags;
import dev.sluice.cli.report.Console;
import dev.sluice.client.SluiceClient;
import dev.sluice.wire.BatchMode;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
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

    @Override
    public Integer call() {
        try (SluiceClient client = target.connect()) {
            client.send(
                    SluiceClient.batch(target.stream(), BatchMode.DELETE_STREAM).build());
        }
        Console.of(spec).print("deleted: stream %s", target.stream());
        return ExitCode.OK;
    }
}
