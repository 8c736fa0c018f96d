package dev.sluice.bench;

import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.cli.demo.LocalStack;
import dev.sluice.client.Result;
import dev.sluice.client.SluiceClient;
import dev.sluice.cluster.Change;
import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Goal;
import dev.sluice.cluster.Options;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.WireOptions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Small changes of a solved data set, graph update included, against a cold solve of the same points. */
public record UpdateBench(Bench bench) {
    private static final int UPDATES = 41;

    public void run() throws IOException, InterruptedException {
        bench.console().print("update: points added at lambda 5, the median of up to %d updates in a row", UPDATES);
        bench.console().print("The worker's are the seconds that it reports for a plain request after an upsert.");
        bench.console()
                .print(
                        "%-16s %6s %9s %10s %7s %10s %7s",
                        "data", "added", "cold ms", "update ms", "ratio", "worker ms", "ratio");
        Bench.warmUp(new Work("", HalfMoons.points(20_000, 2), 10, Bench.PAPER)::inLibrary);
        List<Work> works = new ArrayList<>(List.of(
                new Work("moons-20000", HalfMoons.points(20_000, 1), 10, Bench.PAPER),
                new Work("moons-200000", HalfMoons.points(200_000, 1), 10, Bench.PAPER),
                new Work("moons-50000", HalfMoons.points(50_000, 1), 50, Bench.PAPER),
                new Work("moons-50000", HalfMoons.points(50_000, 1), 500, Bench.PAPER),
                new Work("embeddings-3000", Embeddings.points(3000, 384, 1), 10, Bench.PAPER.withConnect(true))));
        bench.load("mnist-10000.csv").ifPresent(points -> works.add(new Work("mnist-10000", points, 10, Bench.PAPER)));
        try (LocalStack stack = ServiceBench.started();
                SluiceClient client = stack.settings.client().connect()) {
            works.forEach(work -> row(work, client));
        }
    }

    private void row(Work work, SluiceClient client) {
        double[] seconds = Bench.medians(
                bench.runs(), List.of(() -> Bench.solve(work.points, work.options, Goal.lambdas(5)), work::inLibrary));
        double worker = work.inWorker(client);
        bench.console()
                .print(
                        "%-16s %6d %9.1f %10.1f %7.3f %10.1f %7.3f",
                        work.name,
                        work.added,
                        1000 * seconds[0],
                        1000 * seconds[1],
                        seconds[1] / seconds[0],
                        1000 * worker,
                        worker / seconds[0]);
    }

    /** The last of the points arrive, up to a twentieth of them. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Work(String name, double[][] points, int added, Options options) {
        Work {
            if (points.length < 20 * added) {
                throw new IllegalArgumentException(name + " has only " + points.length + " points; check --data");
            }
        }

        double inLibrary() {
            Clusterer clusterer = Clusterer.of(Arrays.copyOf(points, first()), options);
            clusterer.solve(5);
            return median(from -> Bench.seconds(() -> {
                Change change = new Change();
                Arrays.stream(points, from, from + added).forEach(change::add);
                clusterer.update(change);
                Bench.certified(clusterer.solve(5));
            }));
        }

        double inWorker(SluiceClient client) {
            double unused = sendAndSolve(client, BatchMode.REPLACE, 0, first());
            return median(from -> sendAndSolve(client, BatchMode.UPSERT, from, added));
        }

        private double sendAndSolve(SluiceClient client, BatchMode mode, int from, int count) {
            client.send(SluiceClient.batch(name, mode)
                    .setPoints(SluiceClient.points(
                            HalfMoons.ids(from, count), Arrays.copyOfRange(points, from, from + count)))
                    .build());
            Result result = client.solve(ServiceBench.request(name, 5)
                            .setOptions(WireOptions.toMessage(options))
                            .build())
                    .get(0);
            ServiceBench.certified(result);
            return result.metrics().getSeconds();
        }

        private int first() {
            return points.length - Math.min(UPDATES, points.length / 20 / added) * added;
        }

        private double median(IntToDoubleFunction update) {
            return Bench.quantile(
                    IntStream.iterate(first(), from -> from < points.length, from -> from + added)
                            .mapToDouble(update)
                            .toArray(),
                    0.5);
        }
    }
}
