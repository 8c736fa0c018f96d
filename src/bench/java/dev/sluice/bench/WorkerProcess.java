package dev.sluice.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.utils.Utils;

/** A worker of any build, with an empty disk. Its errors are shown. */
record WorkerProcess(ProcessBuilder command, Process process, Path state) implements AutoCloseable {
    static WorkerProcess start(List<String> launcher, Settings settings, String... more) throws IOException {
        Path state = Files.createTempDirectory("sluice-bench-");
        List<String> command = new ArrayList<>(launcher);
        command.addAll(List.of(
                "worker",
                "--http-port=0",
                "--state-dir=" + state,
                "--bootstrap-servers=" + settings.text(Setting.BOOTSTRAP_SERVERS),
                "-Xtopic.prefix=" + settings.topics().prefix()));
        command.addAll(List.of(more));
        command.add("-Xlog.level=error");
        ProcessBuilder builder = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT);
        return new WorkerProcess(builder, builder.start(), state);
    }

    /** Kills it, and starts its successor on the same disk. */
    WorkerProcess restarted() throws IOException {
        process.destroyForcibly().onExit().join();
        return new WorkerProcess(command, command.start(), state);
    }

    WorkerProcess ready() throws IOException {
        if (process.inputReader(UTF_8).readLine() == null) {
            throw new IllegalStateException("a worker process did not start");
        }
        return this;
    }

    @Override
    public void close() throws IOException {
        process.destroy();
        process.onExit().join();
        Utils.delete(state.toFile());
    }
}
