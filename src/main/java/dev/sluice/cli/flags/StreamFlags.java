package dev.sluice.cli.flags;

import dev.sluice.client.SluiceClient;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags of the commands that talk to a worker about a stream. */
public final class StreamFlags {
    @Option(names = "--stream", required = true, paramLabel = "NAME", description = "The stream.")
    private String stream = "";

    @Option(
            names = "--timeout",
            paramLabel = "SECONDS",
            description = "Give up after this long (default: wait while a worker is running).")
    private @Nullable Double timeout;

    @Mixin
    private SettingsFlags settings;

    public String stream() {
        if (stream.isEmpty()) {
            throw new IllegalArgumentException("--stream is empty");
        }
        return stream;
    }

    public SluiceClient connect() {
        return connect(timeout);
    }

    public SluiceClient connect(@Nullable Double timeoutSeconds) {
        SluiceClient.Builder builder = settings.client();
        if (timeoutSeconds != null) {
            Duration limit = SolveFlags.seconds("--timeout", timeoutSeconds);
            builder.timeout(limit).workerWait(limit);
        }
        return builder.connect();
    }

    public @Nullable Double timeout() {
        return timeout;
    }
}
