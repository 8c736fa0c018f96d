package dev.sluice.groups.select;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Adjacency;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Partition;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Tells real groups from pieces of one cloud, which can be modular too. Each group and its closest neighbour are projected on the
 * line between their means, and the gap between them is measured in their own deviations. For the halves of a Gaussian it is 2.7.
 */
final class Bimodality {
    /** Beyond this a group is beyond doubt. */
    private static final double CLEAR = 10;

    private Bimodality() {}

    /** The geometric mean over the points. A node in no group has a negative one. */
    static double of(float[][] points, Edges edges, int[] groupOfNode, int count, Parallel parallel) {
        Partition groups = new Partition(
                Arrays.stream(groupOfNode)
                        .map(group -> group < 0 ? count : group)
                        .toArray(),
                count + 1);
        Adjacency between = Adjacency.of(edges.contracted(groups, parallel));
        float[][] means = new float[count + 1][points[0].length];
        for (int node = 0; node < points.length; node++) {
            Vectors.add(1f / groups.size(groups.labels()[node]), points[node], means[groups.labels()[node]]);
        }
        double logs = parallel.sum(count, 1, (group, end) -> {
            double gap = IntStream.range(between.first()[group], between.first()[group + 1])
                    .boxed()
                    .filter(at -> between.target()[at] < count)
                    .max(Comparator.comparingDouble(at -> between.weight()[at]))
                    .map(at -> gap(points, groups, means, group, between.target()[at]))
                    .orElse(CLEAR);
            return groups.size(group) * Math.log(gap < CLEAR ? Math.max(1, gap) : CLEAR);
        });
        return Math.exp(logs / (points.length - groups.size(count)));
    }

    private static double gap(float[][] points, Partition groups, float[][] means, int one, int other) {
        float[] line = means[one].clone();
        Vectors.add(-1, means[other], line);
        double squaredGap = Vectors.dot(line, line);
        double variance = 0;
        for (int group : new int[] {one, other}) {
            double centre = Vectors.dot(line, means[group]);
            int size = groups.size(group);
            for (int at = groups.start(group); at < groups.start(group + 1); at++) {
                double along = Vectors.dot(line, points[groups.members()[at]]) - centre;
                variance += along * along / size / 2;
            }
        }
        return squaredGap / Math.sqrt(variance);
    }
}
