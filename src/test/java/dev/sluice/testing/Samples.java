package dev.sluice.testing;

import dev.sluice.core.graph.Points;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Test data: generated, or from ../shared where that is present. */
public final class Samples {
    private static final Path SHARED = Path.of("..", "shared");

    private Samples() {}

    /** Points around a few random centres. */
    public static double[][] blobs(Random random, int count, int dimension) {
        double[][] centres = new double[1 + random.nextInt(4)][];
        Arrays.setAll(centres, c -> random.doubles(dimension, -2, 2).toArray());
        double spread = (0.2 + random.nextDouble()) / Math.sqrt(dimension);
        return IntStream.range(0, count)
                .mapToObj(i -> Arrays.stream(centres[i % centres.length])
                        .map(c -> c + spread * random.nextGaussian())
                        .toArray())
                .toArray(double[][]::new);
    }

    public static double[][] blob(long seed, int count, double x, double y) {
        Random random = new Random(seed);
        return IntStream.range(0, count)
                .mapToObj(i -> new double[] {x + 0.3 * random.nextGaussian(), y + 0.3 * random.nextGaussian()})
                .toArray(double[][]::new);
    }

    public static double[][] join(double[][]... parts) {
        return Arrays.stream(parts).flatMap(Arrays::stream).toArray(double[][]::new);
    }

    public static Points flat(double[][] rows) {
        return new Points(Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray(), rows.length, rows[0].length);
    }

    /** Skips the test if the file is absent, except under .ci/run. */
    public static Path shared(String name) {
        Path file = SHARED.resolve(name);
        Processes.require(Files.exists(file), file.toString());
        return file;
    }

    public static List<String[]> sharedCells(String name) throws IOException {
        return Files.readAllLines(shared(name)).stream()
                .map(line -> line.split(",", -1))
                .toList();
    }

    public static double[][] sharedNumbers(String name, int skippedRows) throws IOException {
        return sharedCells(name).stream()
                .skip(skippedRows)
                .map(cells ->
                        Arrays.stream(cells).mapToDouble(Double::parseDouble).toArray())
                .toArray(double[][]::new);
    }
}
