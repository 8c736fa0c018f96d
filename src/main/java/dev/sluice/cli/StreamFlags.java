package dev.sluice.cli;

import dev.sluice.client.SluiceClient;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags of the commands that talk to a worker about a stream. */
final class StreamFlags {
    @Option(names = "--stream", required = true, paramLabel = "NAME", description = "The stream.")
    private String stream = "";

    @Option(
            names = "--timeout",
            paramLabel = "SECONDS",
            description = "Give up after this long (default: wait while a worker is running).")
    private @Nullable Double timeout;

    @Mixin
    private SettingsFlags settings;

    String stream() {
        if (stream.isEmpty()) {
            throw new IllegalArgumentException("--stream is empty");
        }
        return stream;
    }

    SluiceClient connect() {
        return connect(timeout);
    }

    SluiceClient connect(@Nullable Double timeoutSeconds) {
        SluiceClient.Builder builder = settings.client();
        if (timeoutSeconds != null) {
            Duration limit = SolveFlags.seconds("--timeout", timeoutSeconds);
            builder.timeout(limit).workerWait(limit);
        }
        return builder.connect();
    }

    @Nullable
    Double timeout() {
        return timeout;
    }
}
