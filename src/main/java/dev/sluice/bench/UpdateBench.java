package dev.sluice.bench;

import dev.sluice.cluster.Change;
import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Goal;
import dev.sluice.cluster.Options;
import java.util.Arrays;
import java.util.List;

/** Small changes of a solved data set, graph update included, against a cold solve of the same points. */
public record UpdateBench(Bench bench) {
    private static final int UPDATES = 41;

    public void run() {
        bench.console().print("update: points added at lambda 5, the median of up to %d updates in a row", UPDATES);
        bench.console().print("%-16s %6s %9s %10s %7s", "data", "added", "cold ms", "update ms", "ratio");
        Bench.warmUp(() -> medianUpdate(HalfMoons.points(20_000, 2), 10, Bench.PAPER));
        row("moons-20000", HalfMoons.points(20_000, 1), 10, Bench.PAPER);
        row("moons-200000", HalfMoons.points(200_000, 1), 10, Bench.PAPER);
        row("moons-50000", HalfMoons.points(50_000, 1), 50, Bench.PAPER);
        row("moons-50000", HalfMoons.points(50_000, 1), 500, Bench.PAPER);
        bench.load("mnist-10000.csv").ifPresent(points -> row("mnist-10000", points, 10, Bench.PAPER));
        row("embeddings-3000", Embeddings.points(3000, 384, 1), 10, Bench.PAPER.withConnect(true));
    }

    private void row(String name, double[][] points, int added, Options options) {
        double[] seconds = Bench.medians(
                bench.fewRuns(),
                List.of(
                        () -> Bench.solve(points, options, Goal.lambdas(5)),
                        () -> medianUpdate(points, added, options)));
        bench.console()
                .print(
                        "%-16s %6d %9.1f %10.1f %7.3f",
                        name, added, 1000 * seconds[0], 1000 * seconds[1], seconds[1] / seconds[0]);
    }

    /** The last of the points arrive, up to a twentieth of them. */
    private static double medianUpdate(double[][] points, int added, Options options) {
        double[] seconds = new double[Math.min(UPDATES, points.length / 20 / added)];
        int first = points.length - seconds.length * added;
        Clusterer clusterer = Clusterer.of(Arrays.copyOf(points, first), options);
        clusterer.solve(5);
        Arrays.setAll(
                seconds,
                update -> Bench.seconds(() -> {
                    Change change = new Change();
                    Arrays.stream(points, first + update * added, first + (update + 1) * added)
                            .forEach(change::add);
                    clusterer.update(change);
                    Bench.certified(clusterer.solve(5));
                }));
        return Bench.quantile(seconds, 0.5);
    }
}
