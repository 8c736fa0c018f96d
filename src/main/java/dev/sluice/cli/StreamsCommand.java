package dev.sluice.cli;

import dev.sluice.cli.flags.SettingsFlags;
import dev.sluice.cli.output.JsonLines;
import dev.sluice.cli.report.Console;
import dev.sluice.client.SluiceClient;
import dev.sluice.wire.StreamList;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "streams",
        description = "List the streams, with their standing requests.",
        footer = {"  sluice streams", "  sluice streams --json"})
final class StreamsCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Mixin
    private SettingsFlags settings;

    @Option(
            names = "--json",
            description = "Print one JSON object a line, with stream, points, dimension, version and standing.")
    private boolean json;

    @Override
    public Integer call() {
        Console console = Console.of(spec);
        List<StreamList.Entry> streams;
        try (SluiceClient client = settings.client().connect()) {
            streams = client.streams();
        }
        if (json) {
            streams.forEach(stream -> JsonLines.write(console.out(), stream));
            return ExitCode.OK;
        }
        List<List<String>> lines =
                new ArrayList<>(List.of(List.of("points", "dimension", "version", "stream", "standing requests")));
        streams.forEach(stream -> lines.add(List.of(
                String.valueOf(stream.points()),
                String.valueOf(stream.dimension()),
                String.valueOf(stream.version()),
                stream.stream(),
                String.join(", ", stream.standing()))));
        console.table(lines, 3);
        return ExitCode.OK;
    }
}
