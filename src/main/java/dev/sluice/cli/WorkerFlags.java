package dev.sluice.cli;

import dev.sluice.worker.Setting;
import dev.sluice.worker.Settings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags of the commands that run a worker. */
final class WorkerFlags {
    @Option(
            names = "--http-port",
            paramLabel = "PORT",
            description = "For /metrics, /healthz and /readyz (default: 8080).")
    private @Nullable Integer httpPort;

    @Mixin
    private SettingsFlags flags;

    void put(Setting setting, @Nullable Object value) {
        flags.put(setting, value);
    }

    /** Reads the settings, and sets up the log by them. */
    Settings configure() {
        put(Setting.HTTP_PORT, httpPort);
        Settings settings = flags.settings();
        Logging.configure(settings);
        return settings;
    }
}
