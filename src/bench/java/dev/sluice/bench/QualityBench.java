package dev.sluice.bench;

import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Clustering;
import dev.sluice.cluster.Goal;
import dev.sluice.cluster.Options;
import dev.sluice.core.graph.Points;
import dev.sluice.data.formats.Dialect;
import dev.sluice.data.table.Table;
import dev.sluice.data.table.TableOptions;
import dev.sluice.data.table.TableReader;
import dev.sluice.neighbors.exact.PointIndex;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** How well {@code find} recovers known classes, beside the peers' published scores. */
public record QualityBench(Bench bench) {
    private static final String ROW = "%-22s %8s %8s %10s %8s %7s";

    /** The labelled sets are in a folder named quality, beside the other data. */
    public void run() throws IOException {
        Bench sets = new Bench(bench.console(), bench.data().resolveSibling("quality"), 1);
        bench.console()
                .print("quality: adjusted Rand index of find, with default options, on the coordinates as they are");
        bench.console().print(ROW, "set", "given K", "Genie", "without K", "HDBSCAN", "found");
        Map<String, double[]> peers = peers(sets.data().resolve("peers.txt"));
        List<double[]> rows = new ArrayList<>();
        for (String name : names(sets.data())) {
            score(sets, name, 1, peers.getOrDefault(name, new double[] {Double.NaN, Double.NaN}))
                    .ifPresent(rows::add);
        }
        if (!rows.isEmpty()) {
            print(
                    "mean of " + rows.size(),
                    IntStream.range(0, 4)
                            .mapToDouble(column -> rows.stream()
                                    .mapToDouble(row -> row[column])
                                    .average()
                                    .orElseThrow())
                            .toArray(),
                    "");
        }
        score(bench, "mnist-10000", 0, new double[] {Double.NaN, Double.NaN});
        Bench wide = bench.beside("wide");
        wide(wide);
        // Another model's vectors for the same texts have a suffix.
        new TextBench(
                        wide,
                        names(wide.data()).stream()
                                .filter(name -> Files.exists(wide.data().resolve(name.replaceAll("-.*", "") + ".txt")))
                                .toList())
                .run();
    }

    /** Real embeddings and images, beside two of the peers in peers.csv. */
    private void wide(Bench sets) throws IOException {
        bench.console().print("");
        bench.console().print(ROW, "wide set", "given K", "k-means", "without K", "Leiden", "found");
        for (String name : names(sets.data())) {
            List<String> lines = Files.readAllLines(sets.data().resolve("peers.csv"));
            score(
                    sets,
                    name,
                    0,
                    Stream.of("k-means", "leiden")
                            .mapToDouble(peer -> lines.stream()
                                    .filter(line -> line.startsWith(name + "," + peer))
                                    .mapToDouble(line -> Double.parseDouble(line.split(",", -1)[4]))
                                    .max()
                                    .orElse(Double.NaN))
                            .toArray());
        }
    }

    /** Rows of a class below the first are noise, and are not scored. */
    private Optional<double[]> score(Bench folder, String name, int firstClass, double[] peers) {
        return folder.load(name + (Files.exists(folder.data().resolve(name + ".npy")) ? ".npy" : ".csv"))
                .flatMap(points -> folder.load(name + ".labels").map(classes -> {
                    int[] rows = IntStream.range(0, classes.length)
                            .filter(row -> classes[row][0] >= firstClass)
                            .toArray();
                    int[] truth = Arrays.stream(rows)
                            .map(row -> (int) classes[row][0])
                            .toArray();
                    int count = (int) Arrays.stream(truth).distinct().count();
                    Clustering given = Bench.certified(Clusterer.of(points, Options.defaults())
                            .solve(Goal.find(count))
                            .next());
                    Clustering free = Bench.certified(Clusterer.of(points, Options.defaults())
                            .solve(Goal.find())
                            .next());
                    double[] scores = {
                        RandIndex.adjusted(truth, labels(given, points, rows)),
                        peers[0],
                        RandIndex.adjusted(truth, labels(free, points, rows)),
                        peers[1]
                    };
                    print(name, scores, free.count() + "/" + count);
                    return scores;
                }));
    }

    /** An outlier takes the label of the nearest point that has one. */
    static int[] labels(Clustering found, double[][] points, int[] rows) {
        int[] labels = found.labels();
        int[] labelled = IntStream.range(0, labels.length)
                .filter(row -> labels[row] >= 0)
                .toArray();
        PointIndex index = new PointIndex(new Points(
                Arrays.stream(labelled)
                        .mapToObj(row -> points[row])
                        .flatMapToDouble(Arrays::stream)
                        .toArray(),
                labelled.length,
                points[0].length));
        return Arrays.stream(rows)
                .map(row -> labels[
                        labels[row] >= 0
                                ? row
                                : labelled[index.nearest(points[row]).point()]])
                .toArray();
    }

    private void print(String name, double[] scores, String found) {
        String[] cells = Arrays.stream(scores)
                .mapToObj(score -> Double.isNaN(score) ? "" : String.format(Locale.ROOT, "%.3f", score))
                .toArray(String[]::new);
        bench.console().print(ROW, name, cells[0], cells[1], cells[2], cells[3], found);
    }

    private List<String> names(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            bench.console().tell("skipped: " + folder + " is missing");
            return List.of();
        }
        try (Stream<Path> files = Files.list(folder)) {
            return files.map(file -> String.valueOf(file.getFileName()))
                    .filter(name -> name.endsWith(".labels"))
                    .map(name -> name.replace(".labels", ""))
                    .sorted()
                    .toList();
        }
    }

    /** By set, Genie's score and that of HDBSCAN with clusters of at least 5. */
    private static Map<String, double[]> peers(Path file) {
        Map<String, double[]> scores = new HashMap<>();
        if (Files.exists(file)) {
            Table table = TableReader.read(
                    file,
                    new TableOptions(
                            "set", null, List.of("genie", "hdbscan_5"), new Dialect(true, ',', '.', null), Set.of()));
            IntStream.range(0, table.ids().size())
                    .forEach(row -> scores.put(table.ids().get(row), table.points()[row]));
        }
        return scores;
    }
}
