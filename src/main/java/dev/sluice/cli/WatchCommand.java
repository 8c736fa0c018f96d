package dev.sluice.cli;

import dev.sluice.cli.flags.StreamFlags;
import dev.sluice.cli.output.JsonLines;
import dev.sluice.cli.output.Presenter;
import dev.sluice.cli.report.Console;
import dev.sluice.client.SluiceClient;
import dev.sluice.wire.ClusterEvent;
import dev.sluice.wire.ClusterUpdate;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "watch",
        description = "Print a followed stream's clusters, and then each update as it comes.",
        footer = {"  sluice request --stream shop --lambda 2 --follow", "  sluice watch --stream shop"})
final class WatchCommand implements Callable<Integer> {
    private static final int EVENTS_SHOWN = 20;

    @Spec
    private CommandSpec spec;

    @Mixin
    private StreamFlags target;

    @Option(names = "--json", description = "Print one JSON object a line, for each update.")
    private boolean json;

    @Override
    public Integer call() {
        Console console = Console.of(spec);
        try (SluiceClient client = target.connect()) {
            console.tell("watching " + target.stream()
                    + "; updates come while it has a standing request (request --follow)");
            client.watch(target.stream(), update -> {
                if (json) {
                    JsonLines.print(console.out(), update);
                } else {
                    print(console, update);
                }
                // Stops when the reader of a pipe has gone.
                return !console.out().checkError();
            });
        }
        return ExitCode.OK;
    }

    private static void print(Console console, ClusterUpdate update) {
        String what = update.getSnapshot()
                ? update.getPointIds().size() + " points in "
                        + update.getEvents().size() + " clusters"
                : update.getPointIds().size() + " points new or moved, "
                        + update.getRemovedIds().size() + " removed";
        console.print(
                "version %d, lambda %s, %s: %s (update %d of request %s)",
                update.getVersion(),
                Presenter.text(update.getLambda()),
                update.getStatus(),
                what,
                update.getSequence(),
                update.getRequestId());
        List<ClusterEvent> events = update.getSnapshot() ? List.of() : update.getEvents();
        events.stream()
                .limit(EVENTS_SHOWN)
                .forEach(event -> console.print("  cluster %d %s", event.getCluster(), describe(event)));
        if (events.size() > EVENTS_SHOWN) {
            console.print("  and %d more; --json shows all", events.size() - EVENTS_SHOWN);
        }
    }

    private static String describe(ClusterEvent event) {
        return switch (event.getKind()) {
            case BORN -> "born";
            case GONE -> "gone";
            case MERGED -> "merged into " + event.getOther();
            case SPLIT -> "split from " + event.getOther();
            case UNKNOWN -> "changed";
        };
    }
}
