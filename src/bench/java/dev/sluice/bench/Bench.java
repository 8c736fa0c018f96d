package dev.sluice.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.cli.report.Console;
import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Clustering;
import dev.sluice.cluster.Goal;
import dev.sluice.cluster.Options;
import dev.sluice.cluster.Status;
import dev.sluice.core.graph.Matrix;
import dev.sluice.data.table.TableOptions;
import dev.sluice.data.table.TableReader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What the benchmarks share: data, the paper's path, and medians of alternating runs on a warm JVM. */
public record Bench(Console console, Path data, int runs) {
    static final Options PAPER = Options.defaults().withPhi(0.5);

    private static final double WARM_UP_SECONDS = 8;

    /** The paper's 46 λ. */
    static Goal paperPath() {
        return Goal.lambdas(
                IntStream.rangeClosed(5, 50).mapToDouble(i -> i / 5.0).toArray());
    }

    /** The seconds for the graph and all of the goal's results, each of which must be certified. */
    static double solve(double[][] points, Options options, Goal goal, Consumer<Clustering> each) {
        return seconds(() ->
                Clusterer.of(points, options).solve(goal).forEachRemaining(result -> each.accept(certified(result))));
    }

    static double solve(double[][] points, Options options, Goal goal) {
        return solve(points, options, goal, unused -> {});
    }

    static Clustering certified(Clustering result) {
        if (result.status() != Status.OPTIMAL) {
            throw new IllegalStateException(
                    "lambda " + result.lambda() + " ended " + result.status() + " at gap " + result.gap());
        }
        return result;
    }

    static double seconds(Runnable work) {
        long began = System.nanoTime();
        work.run();
        return (System.nanoTime() - began) / 1e9;
    }

    static double quantile(double[] values, double share) {
        double[] sorted = values.clone();
        Arrays.sort(sorted);
        return sorted[Math.min(sorted.length - 1, (int) (share * sorted.length))];
    }

    /** Runs the work, untimed, until the JIT has had its time. */
    static void warmUp(DoubleSupplier work) {
        long began = System.nanoTime();
        while (System.nanoTime() - began < 1e9 * WARM_UP_SECONDS) {
            double unused = work.getAsDouble();
        }
    }

    /** Each contender's median. They take turns, so that the machine's moods hit all alike. */
    static double[] medians(int runs, List<DoubleSupplier> contenders) {
        double[][] times = new double[contenders.size()][runs];
        for (int run = 0; run < runs; run++) {
            for (int i = 0; i < times.length; i++) {
                times[i][run] = contenders.get(i).getAsDouble();
            }
        }
        return Arrays.stream(times).mapToDouble(values -> quantile(values, 0.5)).toArray();
    }

    /** A temporary file of the points, with the digits of floats if they are wide. */
    static Path csv(double[][] points) throws IOException {
        Iterable<String> lines = () -> Arrays.stream(points)
                .map(row -> Arrays.stream(row)
                        .mapToObj(value -> row.length > 16 ? String.valueOf((float) value) : String.valueOf(value))
                        .collect(Collectors.joining(",")))
                .iterator();
        return Files.write(Files.createTempFile("sluice-bench", ".csv"), lines);
    }

    /** For work that takes many seconds. */
    int fewRuns() {
        return Math.min(3, runs);
    }

    /** On another folder beside this one. */
    Bench beside(String folder) {
        return new Bench(console, data.resolveSibling(folder), runs);
    }

    Optional<double[][]> load(String file) {
        return table(file).map(Matrix::doubles);
    }

    Optional<int[]> labels(String file) {
        return load(file)
                .map(rows -> Arrays.stream(rows).mapToInt(row -> (int) row[0]).toArray());
    }

    Optional<Matrix> table(String file) {
        Path path = data.resolve(file);
        if (!Files.exists(path)) {
            console.tell("skipped: " + path + " is missing; --data names its folder");
            return Optional.empty();
        }
        return Optional.of(TableReader.read(path, TableOptions.DETECT).matrix());
    }

    /** A peer's, which is kept beside these classes. */
    static String script(String name) throws IOException {
        try (InputStream in = Bench.class.getResourceAsStream(name)) {
            return new String(Objects.requireNonNull(in).readAllBytes(), UTF_8);
        }
    }
}
