package dev.sluice.data.describe;

import dev.sluice.core.compute.Distance;
import dev.sluice.core.compute.IntList;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Matrix;
import dev.sluice.neighbors.embedding.Wide;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * How clearly a point belongs to its cluster: 1 − (a / b)⁴, where a is its distance to that cluster and b to the next. It is 0 on a border or
 * beyond it, and 1 without another cluster. It ranks points, and is no probability.
 */
public final class Confidence {
    /** In a few coordinates a cluster may be a ring, so points stand for it: so many for all clusters together. */
    private static final int MOST_MARKS = 1024;

    private Confidence() {}

    /** By the distances to the clusters' means. A point of no cluster has a negative one. */
    public static double of(double[] point, int cluster, double[][] means) {
        return of(point, cluster, means, IntUnaryOperator.identity());
    }

    /** For all points of so many clusters. */
    public static double[] of(Matrix points, int[] labels, int count, Parallel parallel) {
        double[][] marks;
        int[] owners;
        if (Wide.isPossible(points.dimension()) || 2 * count > MOST_MARKS) {
            marks = means(points, labels, count);
            owners = IntStream.range(0, count).toArray();
        } else {
            int[] rows = IntList.concatenate(List.of(Typical.samples(labels, count, MOST_MARKS / Math.max(1, count))));
            // Each is drawn toward its nearest fellows, or else it would be sure of itself even on a border.
            marks = Arrays.stream(rows)
                    .mapToObj(row -> between(points, row, rows, labels))
                    .toArray(double[][]::new);
            owners = Arrays.stream(rows).map(row -> labels[row]).toArray();
        }
        double[] all = new double[labels.length];
        parallel.ranges(all.length, 256, (start, end) -> {
            for (int row = start; row < end; row++) {
                all[row] = of(points.row(row), labels[row], marks, mark -> owners[mark]);
            }
        });
        return all;
    }

    /** Of so many clusters. One without points has zeros. */
    public static double[][] means(Matrix points, int[] labels, int count) {
        int[] sizes = new int[count];
        Arrays.stream(labels).filter(label -> label >= 0).forEach(label -> sizes[label]++);
        double[][] means = new double[count][points.dimension()];
        IntStream.range(0, labels.length)
                .filter(row -> labels[row] >= 0)
                .forEach(row -> points.addTo(means[labels[row]], 1.0 / sizes[labels[row]], row));
        return means;
    }

    private static double of(double[] point, int cluster, double[][] marks, IntUnaryOperator clusterOfMark) {
        if (cluster < 0) {
            return 0;
        }
        Distance distance = Distance.forDimension(point.length);
        double own = Double.POSITIVE_INFINITY;
        double next = Double.POSITIVE_INFINITY;
        for (int mark = 0; mark < marks.length; mark++) {
            if (clusterOfMark.applyAsInt(mark) == cluster) {
                own = Math.min(own, distance.between(point, 0, marks[mark], 0, own));
            } else {
                next = Math.min(next, distance.between(point, 0, marks[mark], 0, next));
            }
        }
        return own < next ? 1 - own / next * (own / next) : 0;
    }

    /** The mean of a row and the two nearest among the given rows of its cluster. */
    private static double[] between(Matrix points, int row, int[] rows, int[] labels) {
        Distance distance = Distance.forDimension(points.dimension());
        int[] nearest = Arrays.stream(rows)
                .filter(other -> labels[other] == labels[row])
                .boxed()
                .sorted(Comparator.comparingDouble(
                        other -> distance.between(points.row(row), 0, points.row(other), 0, Double.POSITIVE_INFINITY)))
                .limit(3)
                .mapToInt(other -> other)
                .toArray();
        double[] mean = new double[points.dimension()];
        Arrays.stream(nearest).forEach(other -> points.addTo(mean, 1.0 / nearest.length, other));
        return mean;
    }
}
