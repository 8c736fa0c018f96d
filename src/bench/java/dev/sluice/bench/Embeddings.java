package dev.sluice.bench;

import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Matrix;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Unit vectors like those of texts: one of some centres, plus a spread that all share in 24 dimensions, plus noise. */
public final class Embeddings {
    private Embeddings() {}

    static double[][] points(int count, int dimension, long seed) {
        return Matrix.of(points(count, dimension, 20, seed)).doubles();
    }

    /** Row i is of the topic i mod the number of topics. */
    public static float[][] points(int count, int dimension, int topics, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        float[][] centres = gaussian(random, topics, dimension);
        float[][] spread = gaussian(random, 24, dimension);
        float[][] points = gaussian(random, count, dimension);
        Arrays.setAll(points, row -> {
            float[] point = centres[row % topics].clone();
            Vectors.add(0.5f, points[row], point);
            for (float[] direction : spread) {
                Vectors.add((float) (0.15 * random.nextGaussian()), direction, point);
            }
            return Vectors.direction(point);
        });
        return points;
    }

    private static float[][] gaussian(SplittableRandom random, int rows, int dimension) {
        return Stream.generate(() -> Matrix.rounded(DoubleStream.generate(random::nextGaussian)
                        .limit(dimension)
                        .toArray()))
                .limit(rows)
                .toArray(float[][]::new);
    }
}
