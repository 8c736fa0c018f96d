package dev.sluice.cli.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.sluice.core.graph.Matrix;
import dev.sluice.data.table.Table;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** One HTML page, with D3 and the data inside it, so that it works offline. */
public final class Report {
    private static final String D3 = "/META-INF/resources/webjars/d3/7.9.0/dist/d3.min.js";

    private Report() {}

    /** The page for a path. The frames may be in any order. The page opens at the chosen λ. */
    public static void write(
            Path file, String title, List<String> columns, double[][] points, List<Frame> frames, double chosenLambda)
            throws IOException {
        List<Frame> ascending = frames.stream()
                .sorted(Comparator.comparingDouble(frame -> frame.summary().lambda()))
                .toList();
        write(file, "path", new PathData(points, ascending).toJson(title, columns, chosenLambda));
    }

    /**
     * The page for groups that were found.
     *
     * @param table the points in the user's units
     * @param points the same as they were given to the library
     * @param solved the coordinates that were solved on
     * @param answers the chosen one, and then its alternatives
     * @param path further solutions by ascending λ, which may be none
     */
    public static void writeFound(
            Path file,
            String title,
            Table table,
            Matrix points,
            double[][] solved,
            List<Frame> answers,
            List<Frame> path)
            throws IOException {
        write(file, "found", new FoundData(table, points, solved, answers, path).toJson(title));
    }

    private static void write(Path file, String page, Map<String, Object> content) throws IOException {
        // In JSON a '<' can only be in a string, and without one no text can end the script element.
        String data = new ObjectMapper().writeValueAsString(content).replace("<", "\\u003c");
        StringBuilder scripts =
                new StringBuilder("<script type=\"application/json\" id=\"data\">" + data + "</script>\n");
        for (String script : List.of(D3, "charts.js", page + ".js")) {
            scripts.append("<script>").append(resource(script)).append("</script>\n");
        }
        Files.writeString(file, resource("page.html").replace("<!-- body -->", resource(page + ".html") + scripts));
    }

    private static String resource(String name) throws IOException {
        try (InputStream in = Report.class.getResourceAsStream(name)) {
            return new String(Objects.requireNonNull(in, name).readAllBytes(), UTF_8);
        }
    }
}
