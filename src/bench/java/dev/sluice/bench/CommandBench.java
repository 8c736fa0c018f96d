package dev.sluice.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.core.graph.Matrix;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** Whole commands in new processes, with default options: against an older build, or else against EVoC, and in the plane fast_hdbscan, where Python has them. */
public record CommandBench(Bench bench, Map<String, List<String>> builds, Path python) {
    private static final Path FASHION = Path.of("/usr/share/datasets/fashion-mnist/train-images-idx3-ubyte.gz");

    public void find() throws IOException {
        bench.console()
                .print(
                        "%-34s %9s %9s %7s",
                        "find: whole processes",
                        "Sluice s",
                        builds.containsKey("older") ? "older s" : "peer s",
                        "ratio");
        String script = Bench.script("peer.py");
        Function<String, List<String>> peer = name -> builds.containsKey("older")
                ? with(builds.get("older"), "find")
                : List.of(python.toString(), "-c", script, name);
        List<String> own = with(builds.get("this"), "find");
        List<float[]> pooled = new ArrayList<>();
        for (String name : List.of("banking", "hwu", "stackoverflow", "agnews", "tweets")) {
            bench.beside("wide").table(name + ".npy").ifPresent(table -> pooled.addAll(List.of(table.floats())));
            if (name.equals("banking") && !pooled.isEmpty()) {
                race("banking", npy(pooled), bench.fewRuns(), own, peer.apply("evoc"));
            }
        }
        if (!pooled.isEmpty()) {
            race("%,d texts pooled".formatted(pooled.size()), npy(pooled), bench.fewRuns(), own, peer.apply("evoc"));
        }
        if (Files.exists(FASHION)) {
            race("Fashion-MNIST, 60,000", npy(images(FASHION)), bench.fewRuns(), own, peer.apply("evoc"));
        } else {
            bench.console().tell("skipped: Debian's dataset-fashion-mnist is not installed");
        }
        race(
                "100,000 x 384 generated",
                npy(List.of(Embeddings.points(100_000, 384, 50, 1))),
                bench.fewRuns(),
                own,
                peer.apply("evoc"));
        race(
                "1,000,000 moons",
                npy(Arrays.stream(HalfMoons.points(1_000_000, 1))
                        .map(Matrix::rounded)
                        .toList()),
                1,
                own,
                peer.apply("fast_hdbscan"));
        race("1,000,000 x 384 generated", npy(List.of(Embeddings.points(1_000_000, 384, 50, 1))), 1, own, List.of());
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
        race(name, Bench.csv(points), (long) points.length * points[0].length > 150_000 ? 1 : bench.runs(), own, other);
    }

    /** From MNIST's format: a mark, three sizes, and a byte a pixel. */
    private static List<float[]> images(Path file) throws IOException {
        try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
            ByteBuffer bytes = ByteBuffer.wrap(in.readAllBytes()).position(Integer.BYTES);
            float[][] images = new float[bytes.getInt()][bytes.getInt() * bytes.getInt()];
            for (float[] image : images) {
                for (int at = 0; at < image.length; at++) {
                    image[at] = Byte.toUnsignedInt(bytes.get());
                }
            }
            return List.of(images);
        }
    }

    private static Path npy(List<float[]> points) throws IOException {
        Path file = Files.createTempFile("sluice-bench", ".npy");
        String header = "%-117s\n"
                .formatted("{'descr': '<f4', 'fortran_order': False, 'shape': (" + points.size() + ", "
                        + points.get(0).length + "), }");
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file))) {
            out.write(("\223NUMPY\1\0" + (char) header.length() + "\0" + header).getBytes(ISO_8859_1));
            for (float[] point : points) {
                ByteBuffer row = ByteBuffer.allocate(Float.BYTES * point.length).order(ByteOrder.LITTLE_ENDIAN);
                row.asFloatBuffer().put(point);
                out.write(row.array());
            }
        }
        return file;
    }

    /** It deletes the file. */
    private void race(String name, Path file, int runs, List<String> own, List<String> other) throws IOException {
        try {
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
