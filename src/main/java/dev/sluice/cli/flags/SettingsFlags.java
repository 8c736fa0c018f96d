package dev.sluice.cli.flags;

import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of every command that uses Kafka. */
public final class SettingsFlags {
    @Option(
            names = "--bootstrap-servers",
            paramLabel = "HOST:PORT",
            description = "Kafka brokers (default: localhost:9092).")
    private @Nullable String bootstrapServers;

    @Option(names = "--config", paramLabel = "FILE", description = "A properties file of settings.")
    private @Nullable Path config;

    @Option(
            names = {"-X", "--set"},
            paramLabel = "KEY=VALUE",
            description = "One setting, such as topic.prefix=test. or kafka.security.protocol=SSL.")
    private Map<String, String> overrides = new HashMap<>();

    /** Takes a setting from a flag of the command's own, if that was given. */
    void put(Setting setting, @Nullable Object value) {
        if (value != null) {
            overrides.put(setting.key(), value.toString());
        }
    }

    Settings settings() {
        put(Setting.BOOTSTRAP_SERVERS, bootstrapServers);
        return Settings.load(config, System.getenv(), overrides);
    }

    /** A client's errors come as messages, so its log is off unless asked for. */
    public SluiceClient.Builder client() {
        Settings settings = settings().orElse(Map.of(Setting.LOG_LEVEL.key(), "off"));
        Logging.configure(settings);
        return settings.client();
    }
}
