package dev.sluice.bench;

import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.core.graph.Matrix;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A followed {@code find}: how still it holds, which events it tells, and what an update costs. */
public record FollowBench(Bench bench) {
    private static final int BATCH = 10;
    private static final int UPDATES = 100;
    private static final int WINDOW = 5000;
    private static final String COST = "%-44s %9.1f %9.0f %7.4f";

    public void run() {
        Bench wide = bench.beside("wide");
        SteadinessBench.heading(bench.console());
        for (String name : List.of("banking", "stackoverflow", "hwu")) {
            wide.table(name + ".npy")
                    .flatMap(table -> wide.labels(name + ".labels")
                            .map(classes -> new SteadinessBench(bench.console(), name, table.floats(), classes)))
                    .ifPresent(SteadinessBench::run);
        }
        bench.console().print("%-44s %9s %9s %7s", "", "update ms", "cold ms", "ratio");
        wide.table("banking.npy").map(Matrix::floats).ifPresent(this::real);
        generated(
                "%,d half-moon points",
                count -> Matrix.of(HalfMoons.points(count, 1)).floats());
        generated("%,d x 384 generated", count -> Embeddings.points(count, 384, 50, 1));
    }

    private void real(float[][] points) {
        int[] order = FollowedStream.shuffled(points.length);
        int first = points.length - UPDATES * BATCH;
        FollowedStream growing = new FollowedStream(points, Arrays.copyOf(order, first), 0);
        growing.addAll(order, first, BATCH);
        print(BATCH + " added to banking", growing);
        FollowedStream window = new FollowedStream(points, Arrays.copyOf(order, WINDOW), WINDOW);
        window.addAll(order, WINDOW, WINDOW / 50);
        print(String.format(Locale.ROOT, "2%% of a window of %,d, back to back", WINDOW), window);
    }

    /** A small stream and a large one take turns. */
    private void generated(String name, IntFunction<float[][]> data) {
        Map<Integer, FollowedStream> streams = new TreeMap<>();
        for (int count : new int[] {20_000, 200_000}) {
            streams.put(
                    count,
                    new FollowedStream(
                            data.apply(count + UPDATES * BATCH),
                            IntStream.range(0, count).toArray(),
                            0));
        }
        IntStream.range(0, UPDATES)
                .forEach(turn -> streams.forEach((count, stream) -> stream.add(IntStream.range(0, BATCH)
                        .map(at -> count + turn * BATCH + at)
                        .toArray())));
        streams.forEach(
                (count, stream) -> print(BATCH + " added to " + String.format(Locale.ROOT, name, count), stream));
    }

    private void print(String work, FollowedStream stream) {
        stream.restart();
        double cold = Bench.seconds(() -> stream.cold(stream.membership));
        bench.console().print(COST, work, 1000 * stream.median(), 1000 * cold, stream.median() / cold);
    }
}
