package dev.sluice.bench;

import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Clustering;
import dev.sluice.cluster.Goal;
import dev.sluice.cluster.Options;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Matrix;
import dev.sluice.core.graph.Partition;
import dev.sluice.data.describe.Confidence;
import dev.sluice.data.describe.Themes;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.ejml.data.DGrowArray;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.SingularOps_DDRM;

/** {@code find} on the sets of texts when they are cut short or cut to few components, and its themes and confidence. */
record TextBench(Bench sets, List<String> names) {
    private static final int MOST_CUT = 4000;

    void run() {
        List<Texts> all = names.stream()
                .flatMap(name -> sets
                        .load(name + ".npy")
                        .flatMap(points ->
                                sets.labels(name + ".labels").map(classes -> new Texts(name, points, classes)))
                        .stream())
                .toList();
        if (all.isEmpty()) {
            return;
        }
        sets.console().print("");
        sets.console()
                .print(
                        "%-22s %s %13s",
                        "texts, without K",
                        all.stream().map(set -> "%13s".formatted(set.name)).collect(Collectors.joining(" ")),
                        "mean");
        for (int components : new int[] {8, 16}) {
            row(
                    components + " components",
                    all,
                    set -> set.first(MOST_CUT).cutTo(components).index());
        }
        for (int count : new int[] {50, 90, 150, 300}) {
            row("the first " + count, all, set -> set.first(count).index());
        }
        Map<String, Clustering> found = all.stream().collect(Collectors.toMap(Texts::name, Texts::find));
        row("confidence, its area", all, set -> set.area(Objects.requireNonNull(found.get(set.name))));
        row(
                "themes",
                all,
                set -> set.themeIndex(
                        Objects.requireNonNull(found.get(set.name)),
                        Files.exists(sets.data().resolve(set.name + ".themes"))
                                ? sets.labels(set.name + ".themes").orElseThrow()
                                : set.classes));
    }

    private void row(String name, List<Texts> all, ToDoubleFunction<Texts> score) {
        double[] scores = all.stream().mapToDouble(score).toArray();
        sets.console()
                .print(
                        "%-22s %s %13.3f",
                        name,
                        Arrays.stream(scores)
                                .mapToObj(one -> String.format(Locale.ROOT, "%13.3f", one))
                                .collect(Collectors.joining(" ")),
                        Arrays.stream(scores).average().orElseThrow());
    }

    @SuppressWarnings("ArrayRecordComponent")
    private record Texts(String name, double[][] points, int[] classes) {
        Texts first(int count) {
            int taken = Math.min(count, points.length);
            return new Texts(name, Arrays.copyOf(points, taken), Arrays.copyOf(classes, taken));
        }

        /** To their principal components. */
        Texts cutTo(int components) {
            double[] mean = Confidence.means(Matrix.of(points), new int[points.length], 1)[0];
            double[][] centred = Arrays.stream(points).map(double[]::clone).toArray(double[][]::new);
            Arrays.stream(centred).forEach(point -> Vectors.add(-1, mean, point));
            DMatrixRMaj rows = new DMatrixRMaj(centred);
            DMatrixRMaj axes = new DMatrixRMaj(1, 1);
            SingularOps_DDRM.svd(CommonOps_DDRM.multTransA(rows, rows, null), null, new DGrowArray(), axes);
            DMatrixRMaj leading = CommonOps_DDRM.extract(axes, 0, components, 0, mean.length);
            return new Texts(
                    name, CommonOps_DDRM.multTransB(rows, leading, null).get2DData(), classes);
        }

        Clustering find() {
            return Bench.certified(
                    Clusterer.of(points, Options.defaults()).solve(Goal.find()).next());
        }

        double index() {
            return RandIndex.adjusted(classes, labels(find()));
        }

        double themeIndex(Clustering found, int[] broad) {
            int[] themes = Themes.of(found.centroids(), found.sizes());
            return RandIndex.adjusted(
                    broad,
                    Arrays.stream(labels(found))
                            .map(label -> themes.length == 0 ? label : themes[label])
                            .toArray());
        }

        /** The chance that a point of its cluster's commonest class has more confidence than one of another. */
        double area(Clustering found) {
            int[] labels = found.labels();
            double[] confidence = Confidence.of(Matrix.of(points), labels, found.count(), Parallel.SERIAL);
            int[][] counts =
                    new int[found.count()][1 + Arrays.stream(classes).max().orElseThrow()];
            int[] rows = IntStream.range(0, labels.length)
                    .filter(row -> labels[row] >= 0)
                    .toArray();
            Arrays.stream(rows).forEach(row -> counts[labels[row]][classes[row]]++);
            int[] commonest = Arrays.stream(counts)
                    .mapToInt(some -> Partition.largestFirst(some)[0])
                    .toArray();
            IntPredicate isRight = row -> classes[row] == commonest[labels[row]];
            double[] wrong = Arrays.stream(rows)
                    .filter(isRight.negate())
                    .mapToDouble(row -> confidence[row])
                    .toArray();
            return Arrays.stream(rows)
                    .filter(isRight)
                    .mapToDouble(row -> Arrays.stream(wrong)
                            .map(other -> (1 + Math.signum(confidence[row] - other)) / 2)
                            .average()
                            .orElse(1))
                    .average()
                    .orElseThrow();
        }

        private int[] labels(Clustering found) {
            return QualityBench.labels(
                    found, points, IntStream.range(0, points.length).toArray());
        }
    }
}
