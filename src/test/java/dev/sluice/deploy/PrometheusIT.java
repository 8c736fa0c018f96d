package dev.sluice.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.sluice.cli.demo.EmbeddedBroker;
import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.worker.Worker;
import dev.sluice.testing.Http;
import dev.sluice.testing.Messages;
import dev.sluice.testing.Processes;
import dev.sluice.testing.TestKafka;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PrometheusIT {
    private static final Path FILES = Chart.FOLDER.resolve("files");

    private final int port = EmbeddedBroker.freePort(0);

    @Test
    void everyAlertHasAPassingCaseAndAdviceInTheManual() throws Exception {
        Processes.requireOnPath("promtool");
        Path cases = Path.of("src", "test", "resources", "prometheus", "alerts.test.yaml");
        assertThat(Processes.output(new ProcessBuilder("promtool", "test", "rules", cases.toString())))
                .contains("SUCCESS");
        Processes.output(new ProcessBuilder("promtool", "check", "config", "--syntax-only", "docker/prometheus.yaml"));
        List<String> alerts = new ArrayList<>();
        for (String file : List.of("alerts.yaml", "alerts-pipes.yaml")) {
            alerts.addAll(
                    new YAMLMapper().readTree(FILES.resolve(file).toFile()).findValuesAsText("alert"));
        }
        assertThat(Files.readString(cases)).contains(alerts);
        assertThat(Files.readString(Path.of("docs", "operations.md"))).contains(alerts);
    }

    @Test
    void everyQueryFindsItsSeriesOnAWorkingWorker(@TempDir Path folder) throws Exception {
        Processes.requireOnPath("prometheus");
        Settings settings = TestKafka.settings(folder.resolve("state"));
        try (Worker worker = TestKafka.startWorker(settings);
                SluiceClient client = TestKafka.client(settings)) {
            Path config = Files.writeString(folder.resolve("prometheus.yaml"), """
                    global: {scrape_interval: 1s}
                    scrape_configs:
                      - {job_name: sluice, static_configs: [{targets: ["127.0.0.1:%d"]}]}
                    """.formatted(worker.httpPort()));
            Process prometheus = Processes.start(
                    new ProcessBuilder(
                            "prometheus",
                            "--config.file=" + config,
                            "--storage.tsdb.path=" + folder.resolve("tsdb"),
                            "--web.listen-address=127.0.0.1:" + port),
                    folder.resolve("prometheus.log"));
            try {
                Http.awaitStatus(port, "/-/ready", 200);
                client.send(Messages.moons("s", "b", 300).build());
                await().atMost(Duration.ofMinutes(1)).pollInSameThread().until(() -> {
                    client.solve(SluiceClient.request("s").setClusters(2).build());
                    return !query("rate(sluice_solve_seconds_count[1m]) > 0 and on () kafka_stream_thread_commit_total")
                            .isEmpty();
                });
                checkQueries();
            } finally {
                Processes.stop(prometheus);
            }
        }
    }

    private void checkQueries() throws Exception {
        List<String> panels = new ObjectMapper()
                .readTree(FILES.resolve("dashboard.json").toFile())
                .findValuesAsText("expr");
        assertThat(panels).hasSizeGreaterThan(15);
        for (String panel : panels) {
            assertThat(query(panel.replace("$job", "sluice").replace("$__rate_interval", "1m")))
                    .as(panel)
                    .isNotEmpty();
        }
        List<String> others = new ArrayList<>(
                new YAMLMapper().readTree(FILES.resolve("alerts.yaml").toFile()).findValuesAsText("expr"));
        for (String alert : others) {
            // The tests' one broker holds the only copy of the state.
            assertThat(query(alert).isEmpty())
                    .as("%s is quiet", alert)
                    .isEqualTo(!alert.contains("sluice_state_replicas"));
        }
        others.addAll(Chart.parse(Chart.template("everything.yaml").call())
                .spec("ScaledObject")
                .findValuesAsText("query"));
        Matcher selector = Pattern.compile("\\w+\\{[^}]*}")
                .matcher(String.join(" ", others).replace("job=\"test-sluice\",namespace=\"data\"", "job=\"sluice\""));
        while (selector.find()) {
            assertThat(query(selector.group())).as(selector.group()).isNotEmpty();
        }
    }

    private JsonNode query(String expression) throws IOException, InterruptedException {
        JsonNode answer = new ObjectMapper()
                .readTree(Http.body(port, "/api/v1/query?query=" + URLEncoder.encode(expression, UTF_8)));
        assertThat(answer.get("status").asText()).as(answer.toString()).isEqualTo("success");
        return answer.at("/data/result");
    }
}
