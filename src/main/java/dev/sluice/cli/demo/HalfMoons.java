package dev.sluice.cli.demo;

import dev.sluice.core.graph.Matrix;
import dev.sluice.data.table.Table;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Two interleaved half-moons with noise 0.05, the usual test for clusters that are not round. Rows alternate. */
public final class HalfMoons {
    private static final double NOISE = 0.05;

    private HalfMoons() {}

    public static double[][] points(int count, long seed) {
        Random random = new Random(seed);
        double[][] points = new double[count][];
        for (int row = 0; row < count; row++) {
            double angle = Math.PI * random.nextDouble();
            double x = row % 2 == 0 ? Math.cos(angle) : 1 - Math.cos(angle);
            double y = row % 2 == 0 ? Math.sin(angle) : 0.5 - Math.sin(angle);
            points[row] = new double[] {x + NOISE * random.nextGaussian(), y + NOISE * random.nextGaussian()};
        }
        return points;
    }

    /** The ids from {@code first} on. */
    public static List<String> ids(int first, int count) {
        return IntStream.range(first, first + count).mapToObj(String::valueOf).toList();
    }

    public static Table table(int count) {
        return new Table(ids(0, count), Matrix.of(points(count, 1)), List.of("x", "y"));
    }
}
