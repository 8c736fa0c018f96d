package dev.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SurfaceIT {
    private static Set<String> today;

    @BeforeAll
    static void describe(@TempDir Path scratch) throws Exception {
        today = Surface.of(Path.of("."), scratch);
    }

    /** A release's file is written once, by .ci/against-release --record. */
    @ParameterizedTest
    @ValueSource(strings = {"80495b1", "b1efbc1", "d483d83"})
    void allThatWasReleasedIsStillThere(String release) throws Exception {
        List<String> released = Files.readAllLines(Path.of("src/test/resources/surface", release + ".txt"));
        assertThat(released.stream()
                        .map(fact -> fact.substring(0, fact.indexOf(' ')))
                        .distinct())
                .containsExactly("chart", "flag", "java", "json", "metric", "route", "schema", "setting", "topic");
        assertThat(released)
                .filteredOn(fact -> !today.contains(fact) && !isRaisedLimit(fact))
                .as("released, and now gone or changed")
                .isEmpty();
    }

    /** What a limit allowed, it still allows. */
    private static boolean isRaisedLimit(String fact) {
        String name = fact.substring(0, fact.indexOf('=') + 1);
        return fact.startsWith("setting max.")
                && today.stream()
                        .filter(now -> now.startsWith(name))
                        .anyMatch(now -> Long.parseLong(now.substring(name.length()))
                                > Long.parseLong(fact.substring(name.length())));
    }
}
