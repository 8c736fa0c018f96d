package dev.sluice.cli;

import dev.sluice.client.SluiceClient;
import dev.sluice.client.SluiceException;
import dev.sluice.wire.LambdaRequest;
import dev.sluice.wire.RequestAction;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "request",
        description = "Ask a worker for a stream's clusters, and print them.",
        footer = {
            "  sluice request --stream shop --clusters 5",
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

    @Option(names = "--follow", description = "Leave a standing request, which reclusters each new version.")
    private boolean follow;

    @Mixin
    private OutputFlags output;

    @Override
    public Integer call() throws IOException {
        Console console = Console.of(spec);
        LambdaRequest request = solve.request(target.stream())
                .setWithPoints(output.report != null)
                .build();
        output.check();
        try (SluiceClient client = target.connect();
                Presenter presenter =
                        new Presenter(console, output, solve.isAutomatic() && !follow, solve.expectedResults())) {
            if (follow) {
                console.tell("standing request " + request.getRequestId() + "; 'sluice cancel' with this id ends it");
                presenter.accept(client.follow(request));
            } else {
                solveOrCancel(client, request, presenter);
            }
            return presenter.finish("Stream " + target.stream());
        }
    }

    /** After Ctrl-C or a timeout nobody waits for the rest, so the worker is told to stop. */
    private static void solveOrCancel(SluiceClient client, LambdaRequest request, Presenter presenter) {
        try {
            client.solve(request, presenter::accept);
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
