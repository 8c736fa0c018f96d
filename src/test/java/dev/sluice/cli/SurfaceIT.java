package dev.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SurfaceIT {
    /** The file is written by .ci/against-release --record, and by nothing else. */
    @Test
    void allThatWasReleasedIsStillThere(@TempDir Path scratch) throws Exception {
        List<String> released = Files.readAllLines(Path.of("src/test/resources/released-surface.txt"));
        assertThat(released.stream()
                        .map(fact -> fact.substring(0, fact.indexOf(' ')))
                        .distinct())
                .containsExactly("chart", "flag", "java", "json", "metric", "route", "schema", "setting", "topic");
        Set<String> today = Surface.of(Path.of("."), scratch);
        assertThat(released)
                .filteredOn(fact -> !today.contains(fact))
                .as("released, and now gone or changed")
                .isEmpty();
    }
}
