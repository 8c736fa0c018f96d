package dev.sluice.cli;

import dev.sluice.cli.flags.StreamFlags;
import dev.sluice.cli.report.Console;
import dev.sluice.client.SluiceClient;
import dev.sluice.wire.Receipt;
import java.util.Objects;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "cancel",
        description = "End a standing or pending request.",
        footer = "  sluice cancel --stream shop 0b1f6c1e-5a0c-4c35-9d53-3e0d8f1a2b4c")
final class CancelCommand implements Callable<Integer> {
    /** A request that has already ended gets no second receipt, so waiting for ever will not do. */
    private static final double DEFAULT_TIMEOUT_SECONDS = 15;

    @Spec
    private CommandSpec spec;

    @Mixin
    private StreamFlags target;

    @Parameters(paramLabel = "ID", description = "The request's id, as 'request --follow' and 'watch' print it.")
    private String id = "";

    @Override
    public Integer call() {
        try (SluiceClient client =
                target.connect(Objects.requireNonNullElse(target.timeout(), DEFAULT_TIMEOUT_SECONDS))) {
            Receipt receipt = client.cancel(target.stream(), id);
            if (receipt.getCause() != null) {
                throw new IllegalArgumentException(receipt.getCause());
            }
            Console.of(spec).print("cancelled, after %d results", receipt.getResults());
        }
        return ExitCode.OK;
    }
}
