package dev.sluice.cli;

import dev.sluice.cli.flags.OutputFlags;
import dev.sluice.cli.flags.SolveFlags;
import dev.sluice.cli.flags.StreamFlags;
import dev.sluice.cli.output.FindPresenter;
import dev.sluice.cli.output.Presenter;
import dev.sluice.cli.report.Console;
import dev.sluice.cli.report.Numbering;
import dev.sluice.cli.report.ProgressBar;
import dev.sluice.client.Found;
import dev.sluice.client.SluiceClient;
import dev.sluice.client.SluiceException;
import dev.sluice.wire.ClusterAssignments;
import dev.sluice.wire.LambdaRequest;
import dev.sluice.wire.RequestAction;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "request",
        description = "Ask a worker for a stream's clusters, and print them.",
        footer = {
            "  sluice request --stream shop --find --follow --name live --updates-only",
            "  sluice request --stream m --lambda 10:-0.2:1 --phi 0.5 --json",
            "  sluice request --stream shop --lambda 2 --follow"
        })
final class RequestCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Mixin
    private StreamFlags target;

    @Mixin
    private SolveFlags solve;

    @Option(names = "--find", description = "Find the stream's groups, as 'sluice find' does; takes --clusters.")
    private boolean find;

    @Option(names = "--follow", description = "Leave a standing request, which reclusters each new version.")
    private boolean follow;

    @Option(
            names = "--name",
            paramLabel = "NAME",
            description = "The standing request's id; asking again under it changes nothing.")
    private @Nullable String name;

    @Option(
            names = "--updates-only",
            description = "Have the standing request publish what changed, and not every label.")
    private boolean updatesOnly;

    @Mixin
    private OutputFlags output;

    @Override
    public Integer call() throws IOException {
        Console console = Console.of(spec);
        LambdaRequest request = solve.request(target.stream())
                .setWithPoints(output.report != null || find)
                .setFind(find)
                .build();
        output.check();
        if (!follow && (name != null || updatesOnly)) {
            throw new IllegalArgumentException("--name and --updates-only need --follow");
        }
        if (find && !request.getLambdas().isEmpty()) {
            throw new IllegalArgumentException("give --lambda or --find, not both");
        }
        if (updatesOnly && output.writesFiles()) {
            throw new IllegalArgumentException(
                    "--updates-only leaves no result to write; 'sluice watch' shows the updates");
        }
        if (name != null) {
            request.setRequestId(name);
        }
        if ((name != null || updatesOnly) && standsWithoutResult(request, console)) {
            return ExitCode.OK;
        }
        if (find) {
            return find(request, console);
        }
        try (SluiceClient client = target.connect();
                Presenter presenter =
                        new Presenter(console, output, solve.isAutomatic() && !follow, solve.expectedResults())) {
            if (follow) {
                announce(request, console);
                presenter.accept(client.follow(request));
            } else {
                orCancel(client, request, () -> client.solve(request, presenter::accept));
            }
            return presenter.finish("Stream " + target.stream());
        }
    }

    private int find(LambdaRequest request, Console console) throws IOException {
        Found found;
        Numbering numbering;
        if (follow) {
            announce(request, console);
            request.setAction(RequestAction.FOLLOW);
        }
        try (SluiceClient client = target.connect();
                ProgressBar unused = new ProgressBar(console, "finding clusters", 0)) {
            found = follow ? client.find(request) : orCancel(client, request, () -> client.find(request));
            numbering =
                    follow || isLookedUp(client, found.result().assignments()) ? Numbering.BY_ID : Numbering.BY_LETTER;
        }
        if (numbering == Numbering.BY_LETTER) {
            console.tell(
                    "notice: these clusters have letters, since 'sluice lookup' answers by another result of the stream");
        }
        return new FindPresenter(console, output, "Stream " + target.stream()).show(found, numbering, Map.of());
    }

    private boolean isLookedUp(SluiceClient client, ClusterAssignments result) {
        try {
            return client.lookup(target.stream(), null, result.getPointIds()).equals(result.getPointClusters());
        } catch (SluiceException e) {
            return false;
        }
    }

    /** Whether the request stands now, with no first result to wait for. */
    private boolean standsWithoutResult(LambdaRequest request, Console console) {
        try (SluiceClient client = target.connect()) {
            if (name != null && client.isStanding(target.stream(), name)) {
                console.tell("the standing request " + name + " is there already, and stays as it is");
                return true;
            }
            if (updatesOnly) {
                request.setUpdatesOnly(true);
                client.stand(request);
                announce(request, console);
            }
            return updatesOnly;
        }
    }

    private static void announce(LambdaRequest request, Console console) {
        console.tell("standing request " + request.getRequestId() + "; 'sluice cancel' with this id ends it");
    }

    /** After Ctrl-C or a timeout nobody waits for the rest, so the worker is told to stop. */
    private static <T> T orCancel(SluiceClient client, LambdaRequest request, Supplier<T> answer) {
        try {
            return answer.get();
        } catch (SluiceException e) {
            if (e.receipt().isEmpty()) {
                Thread.interrupted();
                client.submit(LambdaRequest.newBuilder(request)
                        .setAction(RequestAction.CANCEL)
                        .build());
            }
            throw e;
        }
    }
}
