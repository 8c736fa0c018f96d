package dev.sluice.cli;

import dev.sluice.cli.flags.StreamFlags;
import dev.sluice.cli.flags.TableFlags;
import dev.sluice.cli.report.Console;
import dev.sluice.cli.report.ProgressBar;
import dev.sluice.client.SluiceClient;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.Receipt;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "send",
        description = "Send a table to a stream as one batch, and wait until it is applied.",
        footer = {
            "  sluice send data.csv --stream shop",
            "  sluice send new.csv --stream shop --mode upsert --id-column customer --window-points 20000",
            "  sluice send --stream shop --mode upsert --delete c17,c18"
        })
final class SendCommand implements Callable<Integer> {
    private enum Mode {
        REPLACE,
        UPSERT
    }

    @Spec
    private CommandSpec spec;

    @Parameters(
            arity = "0..1",
            paramLabel = "FILE",
            description = "A table with one point a row, or - for standard input.")
    private @Nullable Path file;

    @Mixin
    private StreamFlags target;

    @Option(
            names = "--mode",
            paramLabel = "replace|upsert",
            description = "Replace all points, or add and move points by id (default: replace).")
    private Mode mode = Mode.REPLACE;

    @Option(names = "--delete", split = ",", paramLabel = "ID", description = "Points to delete, with --mode upsert.")
    private List<String> deleteIds = new ArrayList<>();

    @Option(names = "--window-points", paramLabel = "N", description = "Keep only the newest N points; 0 keeps all.")
    private @Nullable Integer windowPoints;

    @Option(
            names = "--window-seconds",
            paramLabel = "SECONDS",
            description = "Keep only points this recent; 0 keeps all.")
    private @Nullable Double windowSeconds;

    @Mixin
    private TableFlags tableFlags;

    @Override
    public Integer call() {
        Console console = Console.of(spec);
        if (mode == Mode.REPLACE && (file == null || !deleteIds.isEmpty())) {
            throw new IllegalArgumentException("give a FILE to send; --delete needs --mode upsert");
        }
        DatasetChunk.Builder batch = SluiceClient.batch(target.stream(), BatchMode.valueOf(mode.name()))
                .setDeleteIds(deleteIds)
                .setWindowPoints(windowPoints)
                .setWindowMs(windowSeconds == null ? null : (Long) Math.round(1000 * windowSeconds));
        if (file != null) {
            tableFlags.fill(batch, tableFlags.unscaled(file, mode == Mode.REPLACE, console));
            if (mode == Mode.UPSERT && !tableFlags.hasIds()) {
                console.tell(
                        "notice: without --id-column the ids are the row numbers, so this moves the points 0, 1, ...");
            }
        }
        Receipt receipt;
        try (SluiceClient client = target.connect();
                ProgressBar unused = new ProgressBar(console, "sending", 0)) {
            receipt = client.send(batch.build());
        }
        console.print(
                "applied: stream %s is at version %d, with %d points",
                target.stream(), receipt.getVersion(), receipt.getPoints());
        return ExitCode.OK;
    }
}
