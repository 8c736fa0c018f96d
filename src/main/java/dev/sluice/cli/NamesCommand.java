package dev.sluice.cli;

import dev.sluice.cli.flags.StreamFlags;
import dev.sluice.cli.output.NamesCsv;
import dev.sluice.cli.report.Console;
import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.subjects.NamesClient;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
        name = "names",
        description = "Print a stream's named points as CSV, which 'sluice name --from' gives to another stream.",
        footer = "  sluice names --stream tickets > names.csv")
final class NamesCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Mixin
    private StreamFlags target;

    @Override
    public Integer call() {
        try (SluiceClient client = target.connect()) {
            NamesCsv.print(new NamesClient(client, target.stream()).read(), Console.of(spec));
        }
        return ExitCode.OK;
    }
}
