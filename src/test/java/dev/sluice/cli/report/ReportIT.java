package dev.sluice.cli.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.sluice.bench.Embeddings;
import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.testing.Processes;
import dev.sluice.testing.Tickets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
        JsonNode seen = look(page, """
                slider.property("value", 0).dispatch("input");
                const painted = document.querySelector("canvas").getContext("2d").getImageData(0, 0, 1440, 1200).data.some((byte) => byte > 0);
                document.body.replaceChildren(JSON.stringify({
                  title: document.title, state: d3.select("#state").text(), painted, id: data.ids[0], axis: data.axes[0],
                  shapes: ["#overlay", "#dendrogram", "#counts", "#reduction", "#gaps"].map((id) => d3.selectAll(id + " circle").size())}));
                """);
        assertThat(seen.get("title").asText()).startsWith(HOSTILE);
        assertThat(seen.get("id").asText()).startsWith("</script>");
        assertThat(seen.get("state").asText()).startsWith("λ = 0: 400 clusters, OPTIMAL");
        assertThat(seen.get("axis").asText()).contains("principal");
        assertThat(seen.get("painted").asBoolean()).isTrue();
        assertThat(seen.get("shapes")).hasToString("[0,61,3,3,3]");
    }

    @Test
    void thePageOfFoundGroupsLeadsWithThemAndAnswersThePointer(@TempDir Path folder) throws Exception {
        Processes.requireOnPath("chromium");
        List<String> rows = new ArrayList<>(List.of("id,<img src=x>,b,c"));
        Random random = new Random(1);
        IntStream.range(0, 240)
                .forEach(i -> rows.add("</script>" + i + "," + (new int[] {0, 9, 30, 39}[i % 4] + random.nextGaussian())
                        + "," + 2 * random.nextGaussian() + "," + 2 * random.nextGaussian()));
        Path page = folder.resolve("report.html");
        Processes.output(new ProcessBuilder(Processes.sluice(
                "find",
                Files.write(folder.resolve(HOSTILE), rows).toString(),
                "--no-standardize",
                "--as-is",
                "--report",
                page.toString())));
        JsonNode seen = look(page, """
        const count = (selector) => d3.selectAll(selector).size();
        const seen = { title: document.title, images: count("img"), rows: count("#clusters tbody tr"), leaves: count("#tree circle"), heading: d3.select("#clusters thead").text() };
        d3.select("#across").property("selectedIndex", 4).dispatch("change");
        const at = new DOMPoint(plot.x(axes[4].values[0]), plot.y(axes[1].values[0])).matrixTransform(plot.svg.node().getScreenCTM());
        for (const kind of ["pointermove", "click"]) plot.svg.node().dispatchEvent(new PointerEvent(kind, { clientX: at.x, clientY: at.y }));
        Object.assign(seen, { tip: d3.select("#tip").text(), picked: count("tr.picked") });
        document.querySelectorAll("#answers input")[1].click();
        document.body.replaceChildren(JSON.stringify({ ...seen, otherRows: count("#clusters tbody tr") }));
        """);
        assertThat(seen.get("title").asText()).startsWith(HOSTILE);
        assertThat(seen.get("heading").asText()).contains("<img src=x>");
        assertThat(seen.get("tip").asText()).startsWith("</script>").contains("cluster", "<img src=x>: ");
        assertThat(Stream.of("images", "rows", "leaves", "picked")
                        .map(key -> seen.get(key).asInt()))
                .containsExactly(0, 4, 4, 1);
        assertThat(seen.get("otherRows").asInt()).isBetween(2, 3);
    }

    @Test
    void manyClustersAreShownUnderThemesInJsonTheTerminalAndThePage(@TempDir Path folder) throws Exception {
        Processes.requireOnPath("chromium");
        float[][] points = Embeddings.points(540, 32, 27, 1);
        Path data = Files.write(
                folder.resolve("texts.jsonl"),
                IntStream.range(0, points.length)
                        .mapToObj(row -> "{\"body\":\"all about topic%d, and %d more\",\"embedding\":%s}"
                                .formatted(row % 27, row, Arrays.toString(points[row])))
                        .toList());
        Path page = folder.resolve("report.html");
        String terminal = Processes.output(
                new ProcessBuilder(Processes.sluice("find", data.toString(), "--report", page.toString())));
        JsonNode json = new ObjectMapper()
                .readTree(Processes.output(new ProcessBuilder(Processes.sluice("find", data.toString(), "--json"))));

        JsonNode seen = look(page, """
                const count = (selector) => d3.selectAll(selector).size();
                const seen = { themes: count("#themes tbody tr"), all: count("#clusters tbody tr"), tip: describe(0) };
                d3.select("#themes tbody tr").dispatch("click");
                document.body.replaceChildren(JSON.stringify({ ...seen, opened: count("#clusters tbody tr") }));
                """);

        JsonNode first = json.get("themes").get(0);
        assertThat(terminal).startsWith("27 clusters in 540 points, under 9 themes");
        assertThat(first.get("words").get(0).asText()).contains("topic");
        assertThat(json.get("confidence"))
                .hasSize(540)
                .allMatch(value -> value.asDouble() >= 0 && value.asDouble() <= 1)
                .filteredOn(value -> value.asDouble() > 0.5)
                .hasSizeGreaterThan(480);
        assertThat(Stream.of("themes", "all", "opened").map(key -> seen.get(key).asInt()))
                .containsExactly(9, 27, first.get("clusters").size());
        assertThat(seen.get("tip").asText()).contains("confidence");
    }

    @Test
    void thePageOfTextsShowsTheirWordsAndFindsThem(@TempDir Path folder) throws Exception {
        Processes.requireOnPath("chromium");
        Tickets tickets = new Tickets(1);
        Path data = Files.write(
                folder.resolve("tickets.jsonl"),
                IntStream.range(0, 300)
                        .mapToObj(row -> tickets.next(row % 3).replace("\"body\":\"", "\"body\":\"<img src=x> "))
                        .toList());
        Path page = folder.resolve("report.html");
        Processes.output(new ProcessBuilder(Processes.sluice("find", data.toString(), "--report", page.toString())));

        JsonNode seen = look(page, """
   d3.select("#search").property("value", "PARCEL").dispatch("input");
   document.body.replaceChildren(JSON.stringify({
     table: d3.select("#clusters tbody").text(), images: d3.selectAll("img").size(), captions: d3.selectAll(".caption").size(),
     matches: d3.select("#matches").text(), tip: describe(0)}));
   """);

        assertThat(seen.get("table").asText()).contains("parcel", "invoice", "password", "<img src=x>");
        assertThat(seen.get("images").asInt()).isZero();
        assertThat(seen.get("captions").asInt()).isEqualTo(3);
        assertThat(seen.get("matches").asText()).startsWith("100 points, most in cluster");
        assertThat(seen.get("tip").asText()).contains("<img src=x>");
    }

    /** The JSON that the script leaves as the page's body. */
    private static JsonNode look(Path page, String script) throws Exception {
        Files.writeString(page, Files.readString(page).replace("</body>", "<script>" + script + "</script></body>"));
        List<String> chromium = new ArrayList<>(List.of(
                "chromium",
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--user-data-dir=" + page.resolveSibling("profile"),
                "--dump-dom",
                page.toUri().toString()));
        if (System.getProperty("user.name").equals("root")) {
            chromium.add(1, "--no-sandbox");
        }
        String dom = Processes.output(new ProcessBuilder(chromium));
        return new ObjectMapper()
                .readTree(dom.substring(dom.indexOf("<body>") + 6, dom.lastIndexOf("</body>"))
                        .replace("&lt;", "<")
                        .replace("&gt;", ">"));
    }
}
