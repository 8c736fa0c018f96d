package dev.sluice.bench;

import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Goal;
import dev.sluice.cluster.Metrics;
import dev.sluice.cluster.Options;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.zip.GZIPInputStream;

/** The library's benchmarks. */
public record SolverBench(Bench bench) {
    private static final String MNIST = "mnist-10000.csv";
    /** Where Debian's dataset-fashion-mnist puts the test images. */
    private static final Path FASHION = Path.of("/usr/share/datasets/fashion-mnist/t10k-images-idx3-ubyte.gz");

    public void table() {
        bench.console().print("table: the paper's Table 1, 46 lambdas on mnist-10000, graph included");
        bench.load(MNIST).ifPresent(points -> {
            bench.console()
                    .print(
                            "%-6s %-5s %9s %8s %7s %13s",
                            "solver", "sieve", "seconds", "speed-up", "rounds", "reduced size");
            tableRows(points, Options.Solver.SSNAL);
            tableRows(points, Options.Solver.ADMM);
        });
    }

    private void tableRows(double[][] points, Options.Solver solver) {
        List<Options.Sieve> sieves = List.of(Options.Sieve.NONE, Options.Sieve.AS, Options.Sieve.EAS);
        List<List<Metrics.Round>> rounds = new ArrayList<>();
        List<DoubleSupplier> contenders = new ArrayList<>();
        for (Options.Sieve sieve : sieves) {
            Options options = Bench.PAPER.withSolver(solver).withSieve(sieve);
            List<Metrics.Round> all = new ArrayList<>();
            Bench.solve(
                    points,
                    options,
                    Bench.paperPath(),
                    result -> all.addAll(result.metrics().rounds()));
            rounds.add(all);
            contenders.add(() -> Bench.solve(points, options, Bench.paperPath()));
        }
        Bench.warmUp(contenders.get(2));
        double[] seconds = Bench.medians(bench.fewRuns(), contenders);
        for (int i = 0; i < sieves.size(); i++) {
            double size = rounds.get(i).stream()
                    .mapToInt(Metrics.Round::nodes)
                    .average()
                    .orElseThrow();
            bench.console()
                    .print(
                            "%-6s %-5s %9.2f %8.1f %7d %13.0f",
                            solver,
                            sieves.get(i),
                            seconds[i],
                            seconds[0] / seconds[i],
                            i == 0 ? 0 : rounds.get(i).size(),
                            size);
        }
    }

    public void threads() {
        double[][] points = HalfMoons.points(200_000, 1);
        Bench.warmUp(() -> Bench.solve(points, Bench.PAPER, Bench.paperPath()));
        double[] seconds = Bench.medians(
                bench.fewRuns(),
                List.of(
                        () -> Bench.solve(points, Bench.PAPER.withThreads(1), Bench.paperPath()),
                        () -> Bench.solve(points, Bench.PAPER.withThreads(2), Bench.paperPath())));
        bench.console()
                .print(
                        "threads: 46 lambdas on 200,000 half-moon points: %.2f s on one, %.2f s on two, %.2f times faster",
                        seconds[0], seconds[1], seconds[0] / seconds[1]);
    }

    public void million() {
        double[][] tenth = HalfMoons.points(100_000, 1);
        DoubleSupplier small = () -> Bench.solve(tenth, Bench.PAPER, Bench.paperPath());
        Bench.warmUp(small);
        double before = Bench.medians(bench.fewRuns(), List.of(small))[0];
        double large = Bench.solve(HalfMoons.points(1_000_000, 1), Bench.PAPER, Bench.paperPath());
        double mean = (before + Bench.medians(bench.fewRuns(), List.of(small))[0]) / 2;
        bench.console()
                .print(
                        "million: 46 lambdas on half-moons, all certified: %.2f s for 100,000 points, %.1f s for 1,000,000, %.1f times as long",
                        mean, large, large / mean);
    }

    public void smallLambda() {
        bench.console().print("small: one cold lambda where few points fuse, graph included");
        bench.console()
                .print("%-12s %8s %9s %9s %10s %7s", "data", "lambda", "clusters", "sieved s", "unsieved s", "ratio");
        bench.load(MNIST).ifPresent(points -> smallLambda("mnist-10000", points, 1e-5, 1e-4, 1e-3));
        smallLambda("moons-20000", HalfMoons.points(20_000, 1), 3e-4, 3e-3, 1e-2);
    }

    private void smallLambda(String name, double[][] points, double... lambdas) {
        Options unsieved = Bench.PAPER.withSieve(Options.Sieve.NONE);
        Bench.warmUp(() -> Bench.solve(points, Bench.PAPER, Goal.lambdas(lambdas)));
        for (double lambda : lambdas) {
            Goal goal = Goal.lambdas(lambda);
            double[] seconds = Bench.medians(
                    3 * bench.runs(),
                    List.of(() -> Bench.solve(points, Bench.PAPER, goal), () -> Bench.solve(points, unsieved, goal)));
            int clusters = Clusterer.of(points, Bench.PAPER).solve(lambda).count();
            bench.console()
                    .print(
                            "%-12s %8.0e %9d %9.3f %10.3f %7.2f",
                            name, lambda, clusters, seconds[0], seconds[1], seconds[0] / seconds[1]);
        }
    }

    public void wide() throws IOException {
        if (!Files.exists(FASHION)) {
            bench.console().tell("skipped: wide needs Debian's dataset-fashion-mnist");
            return;
        }
        double[][] points;
        try (DataInputStream in = new DataInputStream(new GZIPInputStream(Files.newInputStream(FASHION)))) {
            in.skipNBytes(4);
            points = new double[in.readInt()][in.readInt() * in.readInt()];
            for (double[] point : points) {
                byte[] pixels = in.readNBytes(point.length);
                Arrays.setAll(point, k -> (pixels[k] & 0xFF) / 255.0);
            }
        }
        bench.console().print("wide: Fashion-MNIST, 10,000 x 784 in [0, 1], default options, one run");
        Goal goal = Goal.lambdas(0.25, 0.5, 1, 2, 4, 8, 16, 32, 64, 128);
        double seconds = Bench.solve(
                points,
                Options.defaults(),
                goal,
                result -> bench.console()
                        .print(
                                "  lambda %6.2f: %5d clusters, gap %.1e, %.1f s",
                                result.lambda(),
                                result.count(),
                                result.gap(),
                                result.metrics().seconds()));
        bench.console().print("  all 10 certified in %.0f s", seconds);
    }
}
