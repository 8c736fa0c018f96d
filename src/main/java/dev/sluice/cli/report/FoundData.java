package dev.sluice.cli.report;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Matrix;
import dev.sluice.data.describe.Confidence;
import dev.sluice.data.table.Measure;
import dev.sluice.data.table.Table;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What the page of found groups draws: each answer's clusters and their tree, the points in several views, and the path. */
final class FoundData {
    private static final int MOST_COLUMNS = 24;
    private static final int LEAST_COLUMNS = 6;
    /** Keeps the file small: the values of all points together. */
    private static final int MOST_VALUES = 800_000;

    /** The same for their texts. */
    private static final int MOST_CHARACTERS = 10_000_000;

    private static final int SHORTEST_TEXT = 60;

    private final Table table;
    private final double[][] solved;
    private final List<Frame> answers;
    private final List<Frame> path;
    private final double[] deviations;
    private final List<List<Profile>> profiles;
    private final int[] columns;
    private final Matrix points;

    FoundData(Table table, Matrix points, double[][] solved, List<Frame> answers, List<Frame> path) {
        this.table = table;
        this.points = points;
        this.solved = solved;
        this.answers = answers;
        this.path = path;
        boolean described = table.isEmbedding();
        deviations = described ? new double[0] : Profile.spreads(table);
        profiles = described
                ? List.of()
                : answers.stream()
                        .map(answer -> Profile.of(
                                table, answer.labels(), answer.summary().sizes().length))
                        .toList();
        columns = described
                ? new int[0]
                : Profile.clearestColumns(
                        profiles.get(0), Math.max(LEAST_COLUMNS, Math.min(MOST_COLUMNS, MOST_VALUES / solved.length)));
    }

    Map<String, Object> toJson(String title) {
        Map<String, Object> data = new LinkedHashMap<>();
        data.put("title", title);
        data.put("dimension", table.columns().size());
        data.put("ids", table.ids());
        int longest = Math.max(SHORTEST_TEXT, MOST_CHARACTERS / solved.length);
        data.put(
                "texts",
                table.texts().stream()
                        .map(text -> text.codePointCount(0, text.length()) <= longest
                                ? text
                                : text.substring(0, text.offsetByCodePoints(0, longest)) + "…")
                        .toList());
        data.put("columns", Arrays.stream(columns).mapToObj(this::column).toList());
        data.put("views", views());
        data.put(
                "answers",
                IntStream.range(0, answers.size()).mapToObj(this::answer).toList());
        data.put(
                "frames",
                Stream.concat(answers.stream(), path.stream())
                        .map(Frame::summary)
                        .sorted(Comparator.comparingDouble(Frame.Summary::lambda))
                        .map(summary -> Map.of(
                                "lambda",
                                summary.lambda(),
                                "status",
                                summary.status(),
                                "gap",
                                summary.gap(),
                                "reduced",
                                summary.reducedNodes()))
                        .toList());
        return data;
    }

    /** Axes that are no column, in pairs. A plane needs none. */
    private List<Map<String, Object>> views() {
        if (table.columns().size() <= 2 || solved[0].length < 2) {
            return List.of();
        }
        Projection principal = new Projection(solved);
        double[][] flat = Arrays.stream(solved).map(principal::of).toArray(double[][]::new);
        double[][] map = NeighborMap.of(solved, flat, answers.get(0).labels());
        return List.of(
                axis("map, across", map, 0),
                axis("map, up", map, 1),
                axis("principal component 1", flat, 0),
                axis("principal component 2", flat, 1));
    }

    /** A category's values are the numbers of its levels. */
    private Map<String, Object> column(int column) {
        Map<String, Object> axis = new HashMap<>(axis(table.columns().get(column), table.points(), column));
        axis.put("levels", table.byCoordinate().get(column).levels());
        return axis;
    }

    /** A float has all the digits that an eye can use, unless the values are large beside their spread. */
    private static Map<String, Object> axis(String name, double[][] points, int column) {
        DoubleSummaryStatistics range = Arrays.stream(points)
                .mapToDouble(point -> point[column])
                .filter(value -> !Double.isNaN(value))
                .summaryStatistics();
        double size = Math.max(-range.getMin(), range.getMax());
        boolean coarse = size < 1e7 && size > 1e-30 && size < 1000 * (range.getMax() - range.getMin());
        return Map.of(
                "name",
                name,
                "values",
                Arrays.stream(points)
                        .map(point -> coarse ? (Object) (float) point[column] : (Object) point[column])
                        .toList());
    }

    private Map<String, Object> answer(int index) {
        Frame answer = answers.get(index);
        Frame.Summary summary = answer.summary();
        List<About> abouts = About.of(table, points, answer.labels(), summary.sizes().length);
        List<Measure> measures = table.byCoordinate();
        List<Map<String, Object>> clusters = IntStream.range(0, summary.sizes().length)
                .mapToObj(cluster -> Map.<String, Object>of(
                        "name",
                        answer.name(cluster),
                        "size",
                        summary.sizes()[cluster],
                        "typical",
                        Arrays.stream(columns)
                                .mapToObj(column -> Profile.shown(
                                        measures.get(column),
                                        profiles.get(index).get(cluster).typical()[column],
                                        deviations[column]))
                                .toList(),
                        "marks",
                        profiles.isEmpty()
                                ? List.of()
                                : profiles.get(index).get(cluster).marks(table, name -> name),
                        "examples",
                        abouts.get(cluster).examples(),
                        "words",
                        abouts.get(cluster).words()))
                .toList();
        return Map.of(
                "lambda",
                summary.lambda(),
                "status",
                summary.status(),
                "gap",
                summary.gap(),
                "warnings",
                summary.warnings(),
                "labels",
                answer.labels(),
                "clusters",
                clusters,
                "themes",
                Theme.of(table, points, answer),
                "confidence",
                Arrays.stream(Confidence.of(points, answer.labels(), clusters.size(), Parallel.SERIAL))
                        .mapToLong(share -> Math.round(100 * share))
                        .toArray(),
                "tree",
                CondensedTree.of(answer, path));
    }
}
