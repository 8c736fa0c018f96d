package dev.sluice.cli;

import dev.sluice.cli.flags.StreamFlags;
import dev.sluice.cli.output.NamesCsv;
import dev.sluice.cli.report.Console;
import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.subjects.NameEditor;
import dev.sluice.kafka.subjects.NamesClient;
import dev.sluice.wire.NameEdit;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "name",
        description = "Name a stream's clusters, or correct its points. An empty name removes one.",
        footer = {
            "  sluice name 'Lost card' --stream tickets --cluster 3,17",
            "  sluice name Refunds --stream tickets --id t-904",
            "  sluice name --from names.csv --stream tickets"
        })
final class NameCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Parameters(arity = "0..1", paramLabel = "NAME", description = "Up to 100 characters.")
    private @Nullable String name;

    @Option(names = "--cluster", split = ",", paramLabel = "N", description = "The clusters to name.")
    private List<Long> clusters = new ArrayList<>();

    @Option(
            names = "--id",
            split = ",",
            paramLabel = "ID",
            description = "The points to correct; later ones like them follow.")
    private List<String> ids = new ArrayList<>();

    @Option(
            names = "--from",
            paramLabel = "FILE",
            description = "A CSV with name, and cluster or id; - is standard input.")
    private @Nullable Path file;

    @Mixin
    private StreamFlags target;

    @Override
    public Integer call() throws IOException {
        List<NameEdit> edits = edits();
        edits.forEach(edit -> NameEditor.checkText(edit.getName()));
        try (SluiceClient client = target.connect()) {
            new NamesClient(client, target.stream()).edit(edits);
        }
        long named = edits.stream().filter(edit -> edit.getCluster() != null).count();
        Console.of(spec)
                .print("stored: stream %s, clusters %d, points %d", target.stream(), named, edits.size() - named);
        return ExitCode.OK;
    }

    private List<NameEdit> edits() throws IOException {
        boolean hasTargets = !clusters.isEmpty() || !ids.isEmpty();
        if (file != null && name == null && !hasTargets) {
            if (file.toString().equals("-")) {
                return NamesCsv.read(System.in.readAllBytes());
            }
            if (!Files.isReadable(file) || Files.isDirectory(file)) {
                throw new IllegalArgumentException("cannot read the file " + file);
            }
            return NamesCsv.read(Files.readAllBytes(file));
        }
        String given = name;
        if (file != null || given == null || !hasTargets) {
            throw new IllegalArgumentException("give a NAME with --cluster or --id, or else --from FILE");
        }
        return Stream.concat(
                        clusters.stream().map(cluster -> new NameEdit(given, cluster, null)),
                        ids.stream().map(id -> new NameEdit(given, null, id)))
                .toList();
    }
}
