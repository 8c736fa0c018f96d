package dev.sluice.kafka.worker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
    @Test
    void flagsBeatTheEnvironmentWhichBeatsTheFile(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("p"), "max.points=1\nmax.streams=1\nmax.lambdas=1\n");
        Settings settings = Settings.load(
                file,
                Map.of(
                        "SLUICE_MAX_STREAMS",
                        "2",
                        "SLUICE_MAX_LAMBDAS",
                        "2",
                        "SLUICE_KAFKA_SESSION_TIMEOUT_MS",
                        "7000",
                        "SLUICE_PORT",
                        "tcp://x"),
                Map.of("max.lambdas", "3"));
        assertThat(Stream.of(Setting.MAX_POINTS, Setting.MAX_STREAMS, Setting.MAX_LAMBDAS)
                        .map(settings::number))
                .containsExactly(1, 2, 3);
        assertThat(WorkerTopology.properties(settings))
                .containsEntry("session.timeout.ms", "7000")
                .doesNotContainKey("consumer.session.timeout.ms");
    }

    @ParameterizedTest
    @CsvSource({
        "max.pints,5",
        "max.points,many",
        "partitions,0",
        "create.topics,yes",
        "kafka.processing.guarantee,at_least_once"
    })
    void aWrongSettingIsNamed(String key, String value) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new Settings(Map.of(key, value)))
                .withMessageContaining(key);
    }

    @Test
    void theManualListsEverySettingWithItsDefault() throws IOException {
        String manual = Files.readString(Path.of("docs", "settings.md"));
        for (Setting setting : Setting.values()) {
            assertThat(manual)
                    .contains("| `" + setting.key() + "` |"
                            + (setting.defaultValue.isEmpty() ? "" : " `" + setting.defaultValue + "`"));
        }
    }

    @Test
    void theStoreCacheKeepsASizeGivenUnderItsOlderName() {
        assertThat(WorkerTopology.properties(new Settings(Map.of("kafka.cache.max.bytes.buffering", "5000000"))))
                .containsEntry("cache.max.bytes.buffering", "5000000")
                .doesNotContainKey("statestore.cache.max.bytes");
    }

    @Test
    void internalTopicsAskForNoMoreThanManagedServicesAllow() {
        Properties properties = WorkerTopology.properties(new Settings(Map.of()));
        assertThat(Integer.parseInt(properties.getProperty("topic.max.message.bytes")))
                .isBetween(8_000_000, 8 << 20);
    }
}
