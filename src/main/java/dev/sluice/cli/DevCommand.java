package dev.sluice.cli;

import dev.sluice.cli.demo.LocalStack;
import dev.sluice.cli.flags.WorkerFlags;
import dev.sluice.cli.report.Console;
import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.worker.Worker;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "dev",
        description = "Run a broker and a worker on 127.0.0.1, until stopped.",
        footer = {"  sluice dev", "  sluice dev --port 19092 --data-dir sluice-data"})
final class DevCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Option(names = "--port", paramLabel = "PORT", description = "The broker's port (default: 9092).")
    private int port = 9092;

    @Option(
            names = "--data-dir",
            paramLabel = "DIR",
            description = "Keep topics and state here (default: keep nothing).")
    private @Nullable Path dataDirectory;

    @Option(names = "--no-worker", description = "Run the broker alone.")
    private boolean noWorker;

    @Mixin
    private WorkerFlags flags;

    @Override
    public Integer call() throws IOException, InterruptedException {
        Console console = Console.of(spec);
        Settings settings = flags.configure();
        try (LocalStack stack = new LocalStack(dataDirectory, port, settings)) {
            String brokers = stack.settings.text(Setting.BOOTSTRAP_SERVERS);
            if (noWorker) {
                console.print("ready: Kafka on %s, no worker", brokers);
                Thread.currentThread().join();
            }
            Worker worker = stack.startWorker();
            console.print("ready: Kafka on %s, metrics on http://127.0.0.1:%d/metrics", brokers, worker.httpPort());
            worker.awaitStop();
        }
        return ExitCode.OK;
    }
}
