package dev.sluice.kafka.config;

import dev.sluice.wire.Topics;
import java.util.Locale;

/** Every setting, with its default. docs/settings.md explains them, and a test keeps that list complete. */
public enum Setting {
    BOOTSTRAP_SERVERS("localhost:9092"),
    TOPIC_PREFIX(Topics.DEFAULT_PREFIX),
    CREATE_TOPICS(true),
    PARTITIONS(6, 1),
    REPLICATION_FACTOR(-1, -1),
    STANDBY_REPLICAS(0, 0),
    STATE_DIR(""),
    SCHEMA_DIR(""),
    HTTP_HOST("127.0.0.1"),
    HTTP_PORT(8080, 0),
    LOG_LEVEL("warn"),
    LOG_FORMAT("text"),
    POLL_MS(5, 1),
    SOLVER_THREADS(0, 0),
    SOLVE_MEMORY_MB(0, 0),
    CACHE_MB(0, 0),
    SASL_USERNAME(""),
    SASL_PASSWORD(""),
    SASL_PASSWORD_FILE(""),
    REGISTRY_URL(""),
    REGISTRY_USERNAME(""),
    REGISTRY_PASSWORD(""),
    REGISTRY_PASSWORD_FILE(""),
    REGISTRY_TOKEN(""),
    REGISTRY_TOKEN_FILE(""),
    MAX_POINTS(2_000_000, 1),
    MAX_STREAM_MB(1024, 1),
    MAX_DIMENSIONS(4096, 1),
    MAX_NEIGHBORS(200, 1),
    MAX_ID_LENGTH(256, 1),
    MAX_LAMBDAS(1000, 1),
    MAX_MESSAGE_BYTES(8_000_000, 1000),
    MAX_UNFINISHED_BATCHES(1000, 1),
    MAX_QUEUED_REQUESTS(1000, 1),
    MAX_STREAMS(100_000, 1),
    MAX_SOLVE_SECONDS(3600, 1),
    MAX_SOLVE_ATTEMPTS(5, 1),
    BATCH_TIMEOUT_SECONDS(300, 1),
    AFTER_BATCH_TIMEOUT_SECONDS(120, 1),
    DEDUPLICATION_HOURS(24, 1),
    HEALTH_TIMEOUT_SECONDS(120, 1);

    /** What a value must look like. */
    enum Type {
        TEXT,
        FLAG,
        NUMBER
    }

    final Type type;
    public final String defaultValue;
    final int least;

    Setting(String text) {
        this(Type.TEXT, text, 0);
    }

    Setting(boolean flag) {
        this(Type.FLAG, String.valueOf(flag), 0);
    }

    Setting(int number, int least) {
        this(Type.NUMBER, String.valueOf(number), least);
    }

    Setting(Type type, String defaultValue, int least) {
        this.type = type;
        this.defaultValue = defaultValue;
        this.least = least;
    }

    /** The name in a file or after --set, such as {@code max.points}. */
    public String key() {
        return name().toLowerCase(Locale.ROOT).replace('_', '.');
    }
}
