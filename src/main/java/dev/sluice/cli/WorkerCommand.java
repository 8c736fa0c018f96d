package dev.sluice.cli;

import dev.sluice.cli.flags.WorkerFlags;
import dev.sluice.cli.report.Console;
import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.worker.Worker;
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
        name = "worker",
        description = "Run a worker on an existing Kafka cluster. Every setting is also a SLUICE_... variable.",
        footer = {
            "  sluice worker --bootstrap-servers kafka:9092 --state-dir /var/lib/sluice",
            "  SLUICE_MAX_POINTS=100000 sluice worker --config worker.properties"
        })
final class WorkerCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Option(
            names = "--state-dir",
            paramLabel = "DIR",
            description = "This worker's own local state (default: ~/.sluice/state).")
    private @Nullable Path stateDirectory;

    @Mixin
    private WorkerFlags flags;

    @Override
    public Integer call() throws InterruptedException {
        flags.put(Setting.STATE_DIR, stateDirectory);
        Settings settings = flags.configure();
        try (Worker worker = Worker.start(settings)) {
            worker.awaitReady();
            Console.of(spec).print("ready: probes and metrics on port %d", worker.httpPort());
            worker.awaitStop();
        }
        return ExitCode.OK;
    }
}
