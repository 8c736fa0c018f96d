package dev.sluice.cli.report;

import dev.sluice.cluster.Clustering;
import dev.sluice.cluster.Hierarchy;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * What the page draws, kept small: points are listed in the dendrogram's order, so that a clustering is a few runs, and
 * only as many clusters, paths and branches are given as an eye can tell apart.
 */
final class PathData {
    private static final int MOST_CLUSTERS = 200;
    private static final int MOST_PATHS = 300;
    private static final int MOST_BRANCHES = 60;
    private static final int SMALL = -2;

    private final double[][] points;
    private final List<Frame> frames;
    private final Projection projection;
    private final Hierarchy hierarchy;
    private final double[][] linkage;
    private final int[] order;

    /** The frames are ascending in λ. */
    PathData(double[][] points, List<Frame> frames) {
        this.points = points;
        this.frames = frames;
        projection = new Projection(points);
        hierarchy = new Hierarchy(points.length);
        frames.forEach(frame -> hierarchy.add(frame.summary().lambda(), frame.labels()));
        linkage = hierarchy.linkage();
        order = leafOrder();
    }

    Map<String, Object> toJson(String title, List<String> columns, double chosenLambda) {
        List<String> axes = projection.isPrincipal()
                ? List.of("first principal component", "second principal component")
                : List.of(columns.get(0), columns.size() > 1 ? columns.get(1) : "");
        Map<String, Object> data = new LinkedHashMap<>();
        data.put("title", title);
        data.put("dimension", points[0].length);
        data.put("axes", axes);
        data.put("chosen", chosenLambda);
        data.put("ids", Arrays.stream(order).mapToObj(frames.get(0).ids()::get).toList());
        data.put(
                "points",
                Arrays.stream(order).mapToObj(row -> projection.of(points[row])).toList());
        data.put("frames", frames.stream().map(this::frame).toList());
        data.put("paths", paths());
        data.put("tree", branch(2 * points.length - 2, 0));
        data.put("splits", hierarchy.splits());
        return data;
    }

    private Map<String, Object> frame(Frame frame) {
        Frame.Summary summary = frame.summary();
        List<int[]> runs = new ArrayList<>();
        for (int row : order) {
            int label = frame.labels()[row] < MOST_CLUSTERS ? frame.labels()[row] : SMALL;
            if (runs.isEmpty() || runs.get(runs.size() - 1)[0] != label) {
                runs.add(new int[] {label, 0});
            }
            runs.get(runs.size() - 1)[1]++;
        }
        List<Map<String, Object>> largest = IntStream.range(0, Math.min(MOST_CLUSTERS, summary.sizes().length))
                .mapToObj(label -> Map.<String, Object>of(
                        "id",
                        frame.clusterIds()[label],
                        "name",
                        frame.name(label),
                        "size",
                        summary.sizes()[label],
                        "at",
                        projection.of(frame.centroids()[label])))
                .toList();
        return Map.of(
                "lambda", summary.lambda(),
                "status", summary.status(),
                "gap", summary.gap(),
                "count", summary.sizes().length,
                "reduced", summary.reducedNodes(),
                "seconds", summary.seconds(),
                "runs", runs,
                "clusters", largest);
    }

    /** For some evenly spread points: the point, and then its centroid at each λ. */
    private List<List<double[]>> paths() {
        int count = Math.min(MOST_PATHS, order.length);
        List<List<double[]>> paths = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            int row = order[(int) ((long) i * order.length / count)];
            List<double[]> path = new ArrayList<>(List.of(projection.of(points[row])));
            for (Frame frame : frames) {
                int label = frame.labels()[row];
                path.add(
                        label == Clustering.NOISE
                                ? path.get(path.size() - 1)
                                : projection.of(frame.centroids()[label]));
            }
            paths.add(path);
        }
        return paths;
    }

    /** The last merges as a tree; {@code first} is where the subtree's points begin in the order. */
    private Map<String, Object> branch(int subtree, int first) {
        int merge = subtree - points.length;
        if (merge < 0 || merge < linkage.length - MOST_BRANCHES) {
            return Map.of("size", size(subtree), "first", first);
        }
        int left = (int) linkage[merge][0];
        return Map.of(
                "size",
                size(subtree),
                "first",
                first,
                "lambda",
                linkage[merge][2],
                "reached",
                merge < hierarchy.merges().size(),
                "children",
                List.of(branch(left, first), branch((int) linkage[merge][1], first + size(left))));
    }

    private int size(int subtree) {
        return subtree < points.length ? 1 : (int) linkage[subtree - points.length][3];
    }

    private int[] leafOrder() {
        int[] leaves = new int[points.length];
        Deque<Integer> open = new ArrayDeque<>(List.of(2 * points.length - 2));
        for (int next = 0; !open.isEmpty(); ) {
            int subtree = open.pop();
            if (subtree < points.length) {
                leaves[next++] = subtree;
            } else {
                open.push((int) linkage[subtree - points.length][1]);
                open.push((int) linkage[subtree - points.length][0]);
            }
        }
        return leaves;
    }
}
