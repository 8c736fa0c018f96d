package dev.sluice.cli.output;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.sluice.cli.report.Frame;
import dev.sluice.cli.report.Theme;
import dev.sluice.data.describe.Description;
import dev.sluice.general.Fit;
import dev.sluice.kafka.protocol.Details;
import dev.sluice.wire.ClusterEvent;
import dev.sluice.wire.ClusterUpdate;
import dev.sluice.wire.Findings;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The {@code --json} output. Scripts depend on its keys. */
public final class JsonLines {
    private static final ObjectMapper JSON = new ObjectMapper().disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET);

    private JsonLines() {}

    public static void print(PrintWriter out, Frame frame) {
        write(out, fields(frame));
    }

    public static void print(
            PrintWriter out,
            Frame frame,
            Findings findings,
            List<Description> descriptions,
            List<Theme> themes,
            double[] confidence) {
        Map<String, Object> line = fields(frame);
        line.put("attached", findings.attached());
        line.put("alternatives", findings.alternatives());
        line.put("descriptions", descriptions);
        line.put("themes", themes);
        line.put("confidence", confidence);
        write(out, line);
    }

    public static void print(
            PrintWriter out, List<String> ids, long[] clusterIds, List<@Nullable Double> distances, Details details) {
        Map<String, Object> line = new LinkedHashMap<>();
        line.put("ids", ids);
        line.put("clusterIds", clusterIds);
        line.put("distances", distances);
        line.put("names", details.names());
        line.put("confidence", details.confidence());
        write(out, line);
    }

    public static void print(PrintWriter out, Fit fit) {
        Map<String, Object> line = new LinkedHashMap<>();
        line.put("lambda", fit.lambda());
        line.put("status", fit.status());
        line.put("objective", fit.objective());
        line.put("x", fit.x());
        line.put("residual", fit.residual());
        line.put("rounds", fit.rounds());
        line.put("reducedSize", fit.reducedSize());
        write(out, line);
    }

    private static Map<String, Object> fields(Frame frame) {
        Frame.Summary summary = frame.summary();
        Map<String, Object> line = new LinkedHashMap<>();
        line.put("lambda", summary.lambda());
        line.put("status", summary.status());
        line.put("objective", summary.objective());
        line.put("dualObjective", summary.dualObjective());
        line.put("gap", summary.gap());
        line.put("clusters", summary.sizes().length);
        line.put("ids", frame.ids());
        line.put("labels", frame.labels());
        line.put("centroids", frame.centroids());
        line.put("clusterIds", frame.clusterIds());
        line.put("rounds", summary.rounds());
        line.put("warmStart", summary.warmStart());
        line.put("seconds", summary.seconds());
        line.put("phi", summary.phi());
        line.put("warnings", summary.warnings());
        return line;
    }

    public static void print(PrintWriter out, ClusterUpdate update) {
        Map<String, Object> line = new LinkedHashMap<>();
        line.put("requestId", update.getRequestId());
        line.put("sequence", update.getSequence());
        line.put("snapshot", update.getSnapshot());
        line.put("version", update.getVersion());
        line.put("lambda", update.getLambda());
        line.put("status", update.getStatus());
        line.put("gap", update.getGap());
        line.put("events", update.getEvents().stream().map(JsonLines::event).toList());
        line.put("pointIds", update.getPointIds());
        line.put("pointClusters", update.getPointClusters());
        line.put("removedIds", update.getRemovedIds());
        write(out, line);
    }

    private static Map<String, Object> event(ClusterEvent event) {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("kind", event.getKind());
        fields.put("cluster", event.getCluster());
        fields.put("other", event.getOther());
        return fields;
    }

    public static void printLookup(
            PrintWriter out, List<String> ids, List<@Nullable Long> clusterIds, Details details) {
        Map<String, Object> line = new LinkedHashMap<>();
        line.put("ids", ids);
        line.put("clusterIds", clusterIds);
        line.put("names", details.names());
        line.put("confidence", details.confidence());
        write(out, line);
    }

    public static void write(PrintWriter out, Object line) {
        try {
            JSON.writeValue(out, line);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        out.println();
    }
}
