package dev.sluice.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Whole commands in new processes, with default options: against an older build, and against HDBSCAN where Python has it. */
public record CommandBench(Bench bench, Map<String, List<String>> builds, Path python) {
    public void find() throws IOException {
        bench.console().print("%-34s %9s %9s %7s", "find: whole processes", "Sluice s", "HDBSCAN s", "ratio");
        List<String> peer = List.of(python.toString(), "-c", Bench.script("peer.py"));
        List<String> own = with(builds.get("this"), "find");
        race("200,000 half-moon points", HalfMoons.points(200_000, 1), own, peer);
        race("10,000 x 384 embeddings", Embeddings.points(10_000, 384, 1), own, peer);
        race("50,000 x 64 embeddings", Embeddings.points(50_000, 64, 1), own, peer);
        race("100,000 half-moon points", HalfMoons.points(100_000, 1), own, List.of());
        race("1,000,000 half-moon points", HalfMoons.points(1_000_000, 1), own, List.of());
    }

    public void cluster() throws IOException {
        bench.console().print("%-34s %9s %9s %7s", "cluster: whole processes", "this s", "older s", "ratio");
        List<String> own = with(builds.get("this"), "cluster");
        List<String> older = with(builds.get("older"), "cluster");
        race("150 rows", HalfMoons.points(150, 1), own, older);
        double[][] mnist = bench.load("mnist-10000.csv").orElse(new double[0][]);
        if (mnist.length > 0) {
            race(
                    "the paper's path on MNIST",
                    mnist,
                    with(own, "--lambda=1:0.2:10", "--phi=0.5"),
                    with(older, "--lambda=1:0.2:10", "--phi=0.5"));
        }
        race("200,000 half-moon points", HalfMoons.points(200_000, 1), own, older);
        race("10,000 x 384 embeddings", Embeddings.points(10_000, 384, 1), own, older);
    }

    /** An empty command stays empty. */
    static List<String> with(@Nullable List<String> command, String... more) {
        return command == null || command.isEmpty()
                ? List.of()
                : Stream.concat(command.stream(), Stream.of(more)).toList();
    }

    private void race(String name, double[][] points, List<String> own, List<String> other) throws IOException {
        Path file = Bench.csv(points);
        try {
            int runs = (long) points.length * points[0].length > 150_000 ? 1 : bench.runs();
            double[] seconds = Bench.medians(
                    runs,
                    List.of(() -> seconds(with(own, file.toString())), () -> seconds(with(other, file.toString()))));
            bench.console().print("%-34s %9.2f %9.2f %7.2f", name, seconds[0], seconds[1], seconds[0] / seconds[1]);
        } finally {
            Files.delete(file);
        }
    }

    /** Not a number if there is no such command, or it fails. */
    static double seconds(List<String> command) {
        long began = System.nanoTime();
        try {
            boolean done = !command.isEmpty()
                    && new ProcessBuilder(command)
                                    .redirectErrorStream(true)
                                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                                    .start()
                                    .onExit()
                                    .join()
                                    .exitValue()
                            == 0;
            return done ? (System.nanoTime() - began) / 1e9 : Double.NaN;
        } catch (IOException e) {
            return Double.NaN;
        }
    }
}
