package dev.sluice.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Edge;
import dev.sluice.cluster.Options;
import dev.sluice.cluster.Status;
import dev.sluice.general.Fit;
import dev.sluice.general.Loss;
import dev.sluice.general.Model;
import dev.sluice.general.Sieving;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Utils;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.data.DMatrixSparseTriplet;
import org.ejml.ops.DConvertMatrixStruct;
import org.ejml.ops.MatrixIO;
import org.ejml.sparse.csc.CommonOps_DSCC;

/** Paths of the general problem, with and without the sieve, and beside Clarabel where Python has it. */
public record GeneralBench(Bench bench, Path python) {
    private static final int LAMBDAS = 30;
    /** A contender is stopped after so many seconds. */
    private static final int MOST_SECONDS = 30;

    @SuppressWarnings("ArrayRecordComponent")
    private record Problem(
            String name,
            DMatrixSparseCSC design,
            double[] targets,
            boolean logistic,
            DMatrixSparseCSC map,
            double least,
            double most) {
        Model model() {
            return logistic
                    ? new Model(design, Loss.logistic(targets), 0.01, map, 3)
                    : new Model(design, Loss.squares(targets), 0, map, 1);
        }

        double[] lambdas() {
            return IntStream.range(0, LAMBDAS)
                    .mapToDouble(at -> most * Math.pow(least / most, at / (LAMBDAS - 1.0)))
                    .toArray();
        }
    }

    public void run() throws IOException {
        bench.console().print("%-18s %9s %10s %6s  %s", "30 lambdas", "sieved s", "unsieved s", "ratio", "Clarabel");
        Random random = new Random(1);
        for (Problem problem : List.of(fusedLasso(random), trend(random), network(random))) {
            double[] seconds = Bench.medians(
                    bench.fewRuns(),
                    List.of(() -> seconds(problem, Options.Sieve.EAS), () -> seconds(problem, Options.Sieve.NONE)));
            bench.console()
                    .print(
                            "%-18s %9.2f %10.2f %6.2f  %s",
                            problem.name, seconds[0], seconds[1], seconds[0] / seconds[1], peer(problem));
        }
    }

    /** Infinite if it is stopped. */
    private static double seconds(Problem problem, Options.Sieve sieve) {
        FutureTask<Double> path = new FutureTask<>(() -> unlimited(problem, sieve));
        new Thread(path).start();
        try {
            return path.get(MOST_SECONDS, TimeUnit.SECONDS);
        } catch (TimeoutException e) {
            path.cancel(true);
            return Double.POSITIVE_INFINITY;
        } catch (InterruptedException | ExecutionException e) {
            throw new IllegalStateException(e);
        }
    }

    private static double unlimited(Problem problem, Options.Sieve sieve) {
        return Bench.seconds(() -> {
            for (Fit fit : Sieving.path(problem.model(), sieve, 1e-8, problem.lambdas())) {
                if (fit.status() != Status.OPTIMAL) {
                    throw new IllegalStateException(problem.name + " at lambda " + fit.lambda() + " ended "
                            + fit.status() + " with the sieve " + sieve);
                }
            }
        });
    }

    private String peer(Problem problem) throws IOException {
        Path folder = Files.createTempDirectory("sluice-bench");
        try {
            for (Map.Entry<String, DMatrixSparseCSC> matrix :
                    Map.of("design.mtx", problem.design, "map.mtx", problem.map).entrySet()) {
                try (Writer out = Files.newBufferedWriter(folder.resolve(matrix.getKey()))) {
                    MatrixIO.saveMatrixMarket(matrix.getValue(), "%.17g", out);
                }
            }
            Files.write(
                    folder.resolve("target.txt"),
                    Arrays.stream(problem.targets).mapToObj(String::valueOf).toList());
            Files.write(
                    folder.resolve("lambdas.txt"),
                    Arrays.stream(problem.lambdas()).mapToObj(String::valueOf).toList());
            Model model = problem.model();
            Process process = new ProcessBuilder(
                            python.toString(),
                            "-c",
                            Bench.script("clarabel_peer.py"),
                            folder.toString(),
                            problem.logistic ? "logistic" : "squares",
                            "" + model.ridge(),
                            "" + model.block(),
                            "" + MOST_SECONDS)
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
            String said = new String(process.getInputStream().readAllBytes(), UTF_8).strip();
            return process.onExit().join().exitValue() == 0 ? said : "not installed";
        } catch (IOException e) {
            return "not installed";
        } finally {
            Utils.delete(folder.toFile());
        }
    }

    /** 6,000 coefficients in runs, most of them 0, seen through 15,000 rows of 12 entries. */
    private static Problem fusedLasso(Random random) {
        int n = 6000;
        double[] levels = random.doubles(n / 50)
                .map(draw -> draw < 0.6 ? 0 : 10 * draw - 8)
                .toArray();
        DMatrixSparseTriplet design = new DMatrixSparseTriplet(15_000, n, 1);
        double[] targets = new double[design.numRows];
        Arrays.setAll(
                targets,
                row -> 0.3 * random.nextGaussian()
                        + random.ints(0, n)
                                .distinct()
                                .limit(12)
                                .mapToDouble(column -> {
                                    double value = random.nextGaussian();
                                    design.addItem(row, column, value);
                                    return value * levels[column / 50];
                                })
                                .sum());
        return new Problem(
                "fused lasso",
                csc(design),
                targets,
                false,
                CommonOps_DSCC.concatRows(differences(n, -1, 1), CommonOps_DSCC.identity(n), null),
                3,
                30);
    }

    /** 9,000 noisy values on a line that bends every 150. */
    private static Problem trend(Random random) {
        double[] knots = random.doubles(61, -5, 5).toArray();
        double[] targets = IntStream.range(0, 9000)
                .mapToDouble(at -> knots[at / 150]
                        + (knots[at / 150 + 1] - knots[at / 150]) * (at % 150) / 150
                        + random.nextGaussian())
                .toArray();
        return new Problem(
                "trend",
                CommonOps_DSCC.identity(targets.length),
                targets,
                false,
                differences(targets.length, 1, -2, 1),
                30,
                3000);
    }

    /** 3,000 places with 8 labelled samples each, joined to their 5 nearest. Each quarter of the square has a model of its own. */
    private static Problem network(Random random) {
        double[][] places =
                Stream.generate(() -> random.doubles(2).toArray()).limit(3000).toArray(double[][]::new);
        double[] models = random.doubles(12, -2, 2).toArray();
        DMatrixSparseTriplet design = new DMatrixSparseTriplet(8 * places.length, 3 * places.length, 1);
        double[] labels = new double[design.numRows];
        Arrays.setAll(labels, row -> {
            double score = 0;
            for (int k = 0; k < 3; k++) {
                double value = random.nextGaussian();
                design.addItem(row, row / 8 * 3 + k, value);
                score += value * models[6 * (int) (2 * places[row / 8][0]) + 3 * (int) (2 * places[row / 8][1]) + k];
            }
            return random.nextDouble() < 1 / (1 + Math.exp(-score)) ? 1 : -1;
        });
        List<Edge> edges =
                Clusterer.of(places, Options.defaults().withNeighbors(5)).edges();
        DMatrixSparseTriplet map = new DMatrixSparseTriplet(3 * edges.size(), design.numCols, 1);
        for (int row = 0; row < map.numRows; row++) {
            map.addItem(row, 3 * edges.get(row / 3).from() + row % 3, 1);
            map.addItem(row, 3 * edges.get(row / 3).to() + row % 3, -1);
        }
        return new Problem("network logistic", csc(design), labels, true, csc(map), 0.5, 3);
    }

    private static DMatrixSparseCSC differences(int n, double... stencil) {
        DMatrixSparseTriplet map = new DMatrixSparseTriplet(n - stencil.length + 1, n, 1);
        IntStream.range(0, map.numRows)
                .forEach(row ->
                        IntStream.range(0, stencil.length).forEach(at -> map.addItem(row, row + at, stencil[at])));
        return csc(map);
    }

    private static DMatrixSparseCSC csc(DMatrixSparseTriplet entries) {
        return DConvertMatrixStruct.convert(entries, (DMatrixSparseCSC) null);
    }
}
