package dev.sluice.stream;

import dev.sluice.cluster.Options;
import dev.sluice.graph.Points;
import dev.sluice.graph.Space;
import dev.sluice.neighbors.PointIndex;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The points of a stream's last result that are still where it found them, for assigning new ones. */
public final class LastResult {
    private final Space space;
    private final long[] clusters;
    private final PointIndex index;

    /** The nearest point's lasting cluster id, and its distance by the metric. */
    public record Nearest(long cluster, double distance) {}

    private LastResult(Space space, Points points, long[] clusters) {
        this.space = space;
        this.clusters = clusters;
        index = new PointIndex(points);
    }

    /** Empty if no such point is left. The membership is that of the given version. */
    public static Optional<LastResult> of(Snapshot now, Membership membership, long version, Options.Metric metric) {
        int[] before = membership.rowsOf(now.ids());
        List<Dataset.Entry> entries = now.entries.stream().toList();
        int[] labels = membership.labels().labels();
        int[] rows = IntStream.range(0, now.size())
                .filter(row -> before[row] >= 0 && entries.get(row).version() <= version)
                .toArray();
        if (rows.length == 0) {
            return Optional.empty();
        }
        Space space = Space.valueOf(metric.name());
        Points points =
                Points.zeros(rows.length, space.place(entries.get(0).item().point()).length);
        for (int at = 0; at < rows.length; at++) {
            System.arraycopy(
                    space.place(entries.get(rows[at]).item().point()),
                    0,
                    points.values(),
                    at * points.dimension(),
                    points.dimension());
        }
        return Optional.of(new LastResult(
                space,
                points,
                Arrays.stream(rows)
                        .mapToLong(row -> membership.clusterOf(labels[before[row]]))
                        .toArray()));
    }

    public Nearest nearest(double[] point) {
        PointIndex.Match match = index.nearest(space.place(point));
        return new Nearest(clusters[match.point()], space.distance(match.distance()));
    }
}
