package dev.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.worker.Worker;
import dev.sluice.testing.TestKafka;
import dev.sluice.testing.TopicReader;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StandingRequestIT {
    @TempDir
    Path folder;

    private Settings settings;

    @Test
    void aNamedRequestStandsOnceAndAnswersWhateverOthersAsk() throws Exception {
        settings = TestKafka.settings(folder);
        Worker worker = TestKafka.startWorker(settings);
        try (worker;
                TopicReader assignments =
                        new TopicReader(settings, settings.topics().assignments())) {
            run("send", "examples/shops.csv", "--id-column=shop", "--stream=s");
            for (int deploy = 0; deploy < 2; deploy++) {
                run("request", "--find", "--follow", "--name=live", "--updates-only", "--stream=s");
            }
            String shop =
                    Files.readAllLines(Path.of("examples", "shops.csv")).get(1).split(",", -1)[0];
            await().atMost(Duration.ofMinutes(1))
                    .untilAsserted(() -> assertThat(run("lookup", shop, "nobody", "--json", "--stream=s"))
                            .containsPattern("\"clusterIds\":\\[\\d,null]"));
            assertThat(assignments.records()).isEmpty();
            assertThat(run("streams", "--json")).containsOnlyOnce("live").contains("120");

            String[] assign = {
                "assign", "examples/shops.csv", "--id-column=shop", "--json", "--request=live", "--stream=s"
            };
            String before = run(assign);
            run("request", "--clusters=1", "--stream=s");
            assertThat(run(assign)).isEqualTo(before);

            assertThat(run("request", "--find", "--clusters=2", "--stream=s"))
                    .containsPattern("(?m)^ +A +\\d")
                    .doesNotContainPattern("(?m)^ +\\d+ +\\d");
            run("cancel", "live", "--stream=s");
            String shown = run("request", "--find", "--stream=s");
            String id = run("lookup", shop, "--stream=s")
                    .lines()
                    .toList()
                    .get(1)
                    .strip()
                    .split(" +", -1)[0];
            assertThat(Long.parseLong(id)).isGreaterThan(3);
            assertThat(shown).containsPattern("(?m)^ +" + id + " +\\d");
        }
    }

    private String run(String... args) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        Stream<String> where = Stream.of(
                "--bootstrap-servers=" + TestKafka.bootstrapServers(),
                "-Xtopic.prefix=" + settings.topics().prefix());
        int status = Main.run(
                new PrintWriter(out),
                new PrintWriter(err),
                Stream.concat(Stream.of(args), where).toArray(String[]::new));
        assertThat(status).as(err.toString()).isZero();
        return out.toString();
    }
}
