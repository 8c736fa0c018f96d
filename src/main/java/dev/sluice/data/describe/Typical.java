package dev.sluice.data.describe;

import dev.sluice.core.compute.Distance;
import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Partition;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A cluster's most typical points: those nearest to its mean, without copies of each other. */
public final class Typical {
    private static final int MOST = 5;

    private Typical() {}

    /** Among these rows, best first. */
    public static int[] of(int[] rows, IntFunction<double[]> point) {
        if (rows.length == 0) {
            return rows;
        }
        double[][] points = Arrays.stream(rows).mapToObj(point).toArray(double[][]::new);
        double[] mean = new double[points[0].length];
        Arrays.stream(points).forEach(one -> Vectors.add(1.0 / points.length, one, mean));
        Distance distance = Distance.forDimension(mean.length);
        double[] distances = Arrays.stream(points)
                .mapToDouble(one -> distance.between(one, 0, mean, 0, Double.POSITIVE_INFINITY))
                .toArray();
        Set<Double> taken = new HashSet<>();
        return IntStream.range(0, rows.length)
                .boxed()
                .sorted(Comparator.comparingDouble(at -> distances[at]))
                .filter(at -> taken.add(distances[at]))
                .limit(MOST)
                .mapToInt(at -> rows[at])
                .toArray();
    }

    /** At most so many of each cluster's rows, evenly spaced. Noise has a negative label. */
    public static int[][] samples(int[] labels, int count, int most) {
        Partition clusters = new Partition(
                Arrays.stream(labels).map(label -> label < 0 ? count : label).toArray(), count + 1);
        return IntStream.range(0, count)
                .mapToObj(cluster -> {
                    int size = clusters.size(cluster);
                    int taken = Math.min(size, most);
                    return IntStream.range(0, taken)
                            .map(at -> clusters.members()[clusters.start(cluster) + (int) ((long) at * size / taken)])
                            .toArray();
                })
                .toArray(int[][]::new);
    }
}
