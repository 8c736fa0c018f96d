package dev.sluice.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;

/** One HTML page that shows a path, with D3 and the data inside it, so that it works offline. */
public final class Report {
    private static final String D3 = "/META-INF/resources/webjars/d3/7.9.0/dist/d3.min.js";

    private Report() {}

    /** The frames may be in any order. The page opens at the chosen λ. */
    public static void write(
            Path file, String title, List<String> columns, double[][] points, List<Frame> frames, double chosenLambda)
            throws IOException {
        List<Frame> ascending = frames.stream()
                .sorted(Comparator.comparingDouble(frame -> frame.summary().lambda()))
                .toList();
        // In JSON a '<' can only be in a string, and without one no text can end the script element.
        String data = new ObjectMapper()
                .writeValueAsString(new ReportData(points, ascending).toJson(title, columns, chosenLambda))
                .replace("<", "\\u003c");
        String scripts = "<script type=\"application/json\" id=\"data\">" + data + "</script>\n<script>" + resource(D3)
                + "</script>\n<script>" + resource("report.js") + "</script>";
        Files.writeString(file, resource("report.html").replace("<!-- scripts -->", scripts));
    }

    private static String resource(String name) throws IOException {
        try (InputStream in = Report.class.getResourceAsStream(name)) {
            return new String(Objects.requireNonNull(in, name).readAllBytes(), UTF_8);
        }
    }
}
