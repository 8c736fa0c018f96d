package dev.sluice.cli.flags;

import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags of the commands that run a worker. */
public final class WorkerFlags {
    @Option(
            names = "--http-port",
            paramLabel = "PORT",
            description = "For /metrics, /healthz and /readyz (default: 8080, and for a pipe any free one).")
    private @Nullable Integer httpPort;

    @Mixin
    private SettingsFlags flags;

    public void put(Setting setting, @Nullable Object value) {
        flags.put(setting, value);
    }

    /** Reads the settings, and sets up the log by them. */
    public Settings configure() {
        put(Setting.HTTP_PORT, httpPort);
        Settings settings = flags.settings();
        Logging.configure(settings);
        return settings;
    }
}
