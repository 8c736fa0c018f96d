package dev.sluice.bench;

import dev.sluice.compute.Vectors;
import dev.sluice.graph.Sphere;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Unit vectors like those of texts: one of 20 centres, plus a spread that all share in 24 dimensions, plus noise. */
final class Embeddings {
    private Embeddings() {}

    static double[][] points(int count, int dimension, long seed) {
        Random random = new Random(seed);
        double[][] centres = gaussian(random, 20, dimension);
        double[][] spread = gaussian(random, 24, dimension);
        double[][] points = gaussian(random, count, dimension);
        Arrays.setAll(points, row -> {
            Vectors.combine(0.5, points[row], 1, centres[random.nextInt(centres.length)], points[row]);
            for (double[] direction : spread) {
                Vectors.add(0.15 * random.nextGaussian(), direction, points[row]);
            }
            return Sphere.direction(points[row]);
        });
        return points;
    }

    private static double[][] gaussian(Random random, int rows, int dimension) {
        return Stream.generate(() -> DoubleStream.generate(random::nextGaussian)
                        .limit(dimension)
                        .toArray())
                .limit(rows)
                .toArray(double[][]::new);
    }
}
