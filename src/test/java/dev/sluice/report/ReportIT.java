package dev.sluice.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.sluice.cli.HalfMoons;
import dev.sluice.testing.Processes;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportIT {
    private static final String HOSTILE = "<!--<script>document.title='run'";

    @Test
    void thePageDrawsEveryViewFollowsItsSliderAndKeepsTextAsText(@TempDir Path folder) throws Exception {
        Processes.requireOnPath("chromium");
        List<String> rows = new ArrayList<>(List.of("id,a,b,c"));
        double[][] points = HalfMoons.points(400, 1);
        IntStream.range(0, 400)
                .forEach(i -> rows.add("</script>" + i + "," + points[i][0] + "," + points[i][1] + ","
                        + (points[i][0] - points[i][1])));
        Path data = Files.write(folder.resolve(HOSTILE), rows);
        Path page = folder.resolve("report.html");
        Processes.output(new ProcessBuilder(Processes.sluice(
                "cluster",
                data.toString(),
                "--id-column",
                "id",
                "--lambda",
                "0,1,1000000",
                "--report",
                page.toString())));
        Files.writeString(page, Files.readString(page).replace("</body>", """
                <script>
                slider.property("value", 0).dispatch("input");
                const painted = document.querySelector("canvas").getContext("2d").getImageData(0, 0, 1440, 1200).data.some((byte) => byte > 0);
                document.body.replaceChildren(JSON.stringify({
                  title: document.title, state: d3.select("#state").text(), painted, id: data.ids[0], axis: data.axes[0],
                  shapes: ["#overlay", "#dendrogram", "#counts", "#reduction", "#gaps"].map((id) => d3.selectAll(id + " circle").size())}));
                </script></body>"""));
        List<String> chromium = new ArrayList<>(List.of(
                "chromium",
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--user-data-dir=" + folder.resolve("profile"),
                "--dump-dom",
                page.toUri().toString()));
        if (System.getProperty("user.name").equals("root")) {
            chromium.add(1, "--no-sandbox");
        }
        String dom = Processes.output(new ProcessBuilder(chromium));
        JsonNode seen = new ObjectMapper()
                .readTree(dom.substring(dom.indexOf("<body>") + 6, dom.lastIndexOf("</body>"))
                        .replace("&lt;", "<")
                        .replace("&gt;", ">"));
        assertThat(seen.get("title").asText()).startsWith(HOSTILE);
        assertThat(seen.get("id").asText()).startsWith("</script>");
        assertThat(seen.get("state").asText()).startsWith("λ = 0: 400 clusters, OPTIMAL");
        assertThat(seen.get("axis").asText()).contains("principal");
        assertThat(seen.get("painted").asBoolean()).isTrue();
        assertThat(seen.get("shapes")).hasToString("[0,61,3,3,3]");
    }
}
