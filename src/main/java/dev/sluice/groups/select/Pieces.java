package dev.sluice.groups.select;

import dev.sluice.core.compute.Distance;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.compute.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Finds the subjects that have been cut into pieces, since they need a larger λ than the rest can bear. The pieces of one subject overlap,
 * and differ little beside what sets any other group apart from them. All measures are mean squared distances between two points.
 */
final class Pieces {
    /** Pieces overlap if at most this share of their variance lies between them. */
    private static final double OVERLAPPING = 0.3;
    /** Times their share of the points, this is how much they may differ beside the nearest other group. */
    private static final double ALIKE = 0.6;

    private static final int MOST_PIECES = 32;

    private final int[] sizes;
    private final double total;
    private final float[][] means;
    private final double[] variances;
    private final Distance distance;

    private Pieces(float[][] points, int[] groupOfPoint, int count) {
        distance = Distance.forDimension(points[0].length);
        int[] placed = IntStream.range(0, points.length)
                .filter(point -> groupOfPoint[point] >= 0)
                .toArray();
        total = placed.length;
        sizes = new int[count];
        means = new float[count][points[0].length];
        variances = new double[count];
        Arrays.stream(placed).forEach(point -> sizes[groupOfPoint[point]]++);
        for (int point : placed) {
            Vectors.add(1f / sizes[groupOfPoint[point]], points[point], means[groupOfPoint[point]]);
        }
        for (int point : placed) {
            int group = groupOfPoint[point];
            variances[group] += distance.between(points[point], means[group]) / sizes[group];
        }
    }

    /** The sets among so many groups that are each one subject. A point in no group has a negative one. */
    static List<int[]> among(float[][] points, int[] groupOfPoint, int count, Parallel parallel) {
        Pieces pieces = new Pieces(points, groupOfPoint, count);
        int[][] around = new int[count][];
        parallel.forEach(count, group -> around[group] = pieces.around(group));
        Set<Integer> taken = new HashSet<>();
        List<int[]> subjects = new ArrayList<>();
        Arrays.sort(around, Comparator.comparingInt(set -> -set.length));
        for (int[] set : around) {
            if (set.length > 0 && Arrays.stream(set).noneMatch(taken::contains)) {
                Arrays.stream(set).forEach(taken::add);
                subjects.add(set);
            }
        }
        return subjects;
    }

    /** The group with as many of its nearest as make the clearest subject, or none. */
    private int[] around(int group) {
        int[] near = IntStream.range(0, sizes.length)
                .mapToLong(other ->
                        (long) Float.floatToIntBits(distance.between(means[group], means[other])) << 32 | other)
                .sorted()
                .limit(MOST_PIECES + 1)
                .mapToInt(key -> (int) key)
                .toArray();
        // For each of those, the sum over the set's points of the squared distance between their group's mean and its
        // own.
        double[] toSet = new double[near.length];
        double size = 0;
        double spread = 0;
        double pairs = 0;
        double clearest = 1;
        int best = 0;
        for (int taken = 1; taken < near.length; taken++) {
            int piece = near[taken - 1];
            pairs += 2 * sizes[piece] * toSet[taken - 1];
            size += sizes[piece];
            spread += sizes[piece] * variances[piece];
            double between = pairs / size / size;
            double inside = between + 2 * spread / size;
            if (between > OVERLAPPING * inside) {
                break;
            }
            double outside = Double.POSITIVE_INFINITY;
            for (int at = taken; at < near.length; at++) {
                toSet[at] += sizes[piece] * distance.between(means[piece], means[near[at]]);
                outside = Math.min(outside, (toSet[at] + spread) / size + variances[near[at]]);
            }
            double allowed = ALIKE * size / total * (outside - inside);
            if (taken > 1 && between < clearest * allowed) {
                clearest = between / allowed;
                best = taken;
            }
        }
        return Arrays.copyOf(near, best);
    }
}
