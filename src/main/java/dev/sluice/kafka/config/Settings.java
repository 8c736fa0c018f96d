package dev.sluice.kafka.config;

import dev.sluice.client.SluiceClient;
import dev.sluice.wire.Codec;
import dev.sluice.wire.SchemaRegistry;
import dev.sluice.wire.Topics;
import java.io.IOException;
import java.io.Reader;
import java.net.URI;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.function.Supplier;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Checked settings. Keys that begin with {@code kafka.} go to Kafka as they are. No error here shows a secret. */
public final class Settings {
    private static final String KAFKA = "kafka.";
    private static final String ENVIRONMENT = "SLUICE_";
    private static final List<String> GUARANTEES = List.of("application.id", "processing.guarantee");

    private final Map<String, String> values;

    /** Throws {@link IllegalArgumentException}, naming the key, for one that is unknown or has a wrong value. */
    public Settings(Map<String, String> values) {
        this.values = Map.copyOf(values);
        values.forEach((key, value) -> {
            if (!key.startsWith(KAFKA)) {
                check(
                        find(key).orElseThrow(() -> new IllegalArgumentException("unknown setting '" + key + "'")),
                        value);
            } else if (GUARANTEES.contains(key.substring(KAFKA.length()))) {
                throw new IllegalArgumentException(
                        key + " cannot be set; to run a second deployment, set topic.prefix");
            }
        });
    }

    /** Later sources win: the file, then {@code SLUICE_…} variables, then the overrides. */
    public static Settings load(@Nullable Path file, Map<String, String> environment, Map<String, String> overrides) {
        Map<String, String> values = new HashMap<>();
        if (file != null) {
            Properties properties = new Properties();
            try (Reader reader = Files.newBufferedReader(file)) {
                properties.load(reader);
            } catch (IOException e) {
                throw new IllegalArgumentException("cannot read the settings file " + file + ": " + e, e);
            }
            properties
                    .stringPropertyNames()
                    .forEach(key -> values.put(key, properties.getProperty(key).strip()));
        }
        environment.forEach((name, value) -> {
            if (name.startsWith(ENVIRONMENT)) {
                String key = name.substring(ENVIRONMENT.length())
                        .toLowerCase(Locale.ROOT)
                        .replace('_', '.');
                // Other names are let pass: Kubernetes sets SLUICE_PORT and the like for a service called sluice.
                if (key.startsWith(KAFKA) || find(key).isPresent()) {
                    values.put(key, value);
                }
            }
        });
        values.putAll(overrides);
        return new Settings(values);
    }

    /** These settings, with some replaced. */
    public Settings with(Map<String, String> changes) {
        return new Settings(changes).orElse(values);
    }

    /** These settings, with other defaults. */
    public Settings orElse(Map<String, String> defaults) {
        Map<String, String> merged = new HashMap<>(defaults);
        merged.putAll(values);
        return new Settings(merged);
    }

    public String text(Setting setting) {
        return values.getOrDefault(setting.key(), setting.defaultValue);
    }

    public int number(Setting setting) {
        return Integer.parseInt(text(setting));
    }

    public boolean flag(Setting setting) {
        return Boolean.parseBoolean(text(setting));
    }

    public Topics topics() {
        return new Topics(text(Setting.TOPIC_PREFIX));
    }

    public int solverThreads() {
        int threads = number(Setting.SOLVER_THREADS);
        return threads > 0 ? threads : Runtime.getRuntime().availableProcessors();
    }

    public long solveBytes() {
        return bytes(Setting.SOLVE_MEMORY_MB, 0.6);
    }

    public long waitingBytes() {
        return Runtime.getRuntime().maxMemory() / 10;
    }

    public long cacheBytes() {
        return bytes(Setting.CACHE_MB, 0.25);
    }

    /** What every Kafka client gets: the brokers, the credentials and all {@code kafka.} properties. */
    public Map<String, Object> kafka() {
        Map<String, Object> properties = new HashMap<>();
        properties.put("bootstrap.servers", text(Setting.BOOTSTRAP_SERVERS));
        if (!text(Setting.SASL_USERNAME).isEmpty()) {
            String mechanism = values.getOrDefault(KAFKA + "sasl.mechanism", "SCRAM-SHA-512");
            String module = mechanism.equals("PLAIN") ? "plain.PlainLoginModule" : "scram.ScramLoginModule";
            properties.put("security.protocol", "SASL_SSL");
            properties.put("sasl.mechanism", mechanism);
            properties.put(
                    "sasl.jaas.config",
                    "org.apache.kafka.common.security.%s required username=%s password=%s;"
                            .formatted(
                                    module,
                                    quoted(text(Setting.SASL_USERNAME)),
                                    quoted(secret(Setting.SASL_PASSWORD, Setting.SASL_PASSWORD_FILE))));
        }
        values.forEach((key, value) -> {
            if (key.startsWith(KAFKA)) {
                properties.put(key.substring(KAFKA.length()), value);
            }
        });
        return properties;
    }

    public SluiceClient.Builder client() {
        return SluiceClient.at(text(Setting.BOOTSTRAP_SERVERS))
                .kafka(kafka())
                .topics(topics())
                .codec(codec());
    }

    /** The codec for the public topics. */
    public Codec codec() {
        return new Codec(registry(), otherSchemas());
    }

    private @Nullable SchemaRegistry registry() {
        if (text(Setting.REGISTRY_URL).isEmpty()) {
            return null;
        }
        URI url;
        try {
            url = URI.create(text(Setting.REGISTRY_URL));
        } catch (IllegalArgumentException e) {
            // The cause would quote the URL, and with it any password that was put there.
            throw new IllegalArgumentException("registry.url is not a URL");
        }
        Supplier<String> token = () -> secret(Setting.REGISTRY_TOKEN, Setting.REGISTRY_TOKEN_FILE);
        if (!token.get().isEmpty()) {
            return SchemaRegistry.withChangingToken(url, token);
        }
        String user = text(Setting.REGISTRY_USERNAME);
        if (user.isEmpty()) {
            return SchemaRegistry.at(url);
        }
        // A file that is missing from the start is a mistake, and no outage to wait for.
        secret(Setting.REGISTRY_PASSWORD, Setting.REGISTRY_PASSWORD_FILE);
        return SchemaRegistry.withChangingPassword(
                url, user, () -> secret(Setting.REGISTRY_PASSWORD, Setting.REGISTRY_PASSWORD_FILE));
    }

    private List<Schema> otherSchemas() {
        List<Schema> schemas = new ArrayList<>();
        if (!text(Setting.SCHEMA_DIR).isEmpty()) {
            try (DirectoryStream<Path> files = Files.newDirectoryStream(Path.of(text(Setting.SCHEMA_DIR)), "*.avsc")) {
                for (Path file : files) {
                    schemas.add(new Schema.Parser().parse(file.toFile()));
                }
            } catch (IOException | AvroRuntimeException e) {
                throw new IllegalArgumentException("cannot read the schemas in schema.dir: " + e, e);
            }
        }
        return schemas;
    }

    private String secret(Setting value, Setting file) {
        if (text(file).isEmpty()) {
            return text(value);
        }
        try {
            return Files.readString(Path.of(text(file))).replaceAll("\\R+\\z", "");
        } catch (IOException e) {
            throw new IllegalArgumentException("cannot read " + file.key() + ": " + e, e);
        }
    }

    private long bytes(Setting megabytes, double shareOfHeap) {
        long set = number(megabytes);
        return set > 0 ? set << 20 : (long) (shareOfHeap * Runtime.getRuntime().maxMemory());
    }

    private static String quoted(String text) {
        return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }

    private static Optional<Setting> find(String key) {
        return Arrays.stream(Setting.values())
                .filter(setting -> setting.key().equals(key))
                .findFirst();
    }

    private static void check(Setting setting, String value) {
        boolean fits = switch (setting.type) {
            case TEXT -> true;
            case FLAG -> value.equals("true") || value.equals("false");
            case NUMBER -> value.matches("-?\\d{1,9}") && Integer.parseInt(value) >= setting.least;
        };
        if (!fits) {
            String wanted = setting.type == Setting.Type.FLAG
                    ? "true or false"
                    : "a whole number from " + setting.least + " to 999999999";
            throw new IllegalArgumentException(setting.key() + " must be " + wanted + ", but is '" + value + "'");
        }
    }
}
