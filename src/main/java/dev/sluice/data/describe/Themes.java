package dev.sluice.data.describe;

import dev.sluice.core.compute.Distance;
import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.DisjointSets;
import dev.sluice.core.graph.Partition;
import dev.sluice.neighbors.embedding.Wide;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;

/** Gathers many clusters into a few broad themes, by Ward's method on their means. */
public final class Themes {
    /** So many clusters can be read as they are. */
    private static final int FEW = 16;

    private static final int MOST = 24;

    private Themes() {}

    private record Merge(int one, int other, double cost) {}

    /** Each cluster's theme, numbered from the largest, or no numbers at all if the clusters are too few to need themes. */
    public static int[] of(double[][] means, int[] sizes) {
        if (means.length <= FEW) {
            return new int[0];
        }
        double all = Arrays.stream(sizes).sum();
        // Small clusters hardly count.
        double effective = 1
                / Arrays.stream(sizes)
                        .mapToDouble(size -> size / all * size / all)
                        .sum();
        long count = Math.max(2, Math.min(MOST, Math.round(Math.cbrt(effective * effective))));
        DisjointSets sets = new DisjointSets(means.length);
        merges(places(means, sizes, all), sizes).stream()
                .sorted(Comparator.comparingDouble(Merge::cost))
                .limit(means.length - count)
                .forEach(merge -> sets.union(merge.one, merge.other));
        Partition themes = sets.toPartition();
        int[] points = new int[themes.count()];
        IntStream.range(0, sizes.length).forEach(cluster -> points[themes.labels()[cluster]] += sizes[cluster]);
        List<Integer> bySize =
                Arrays.stream(Partition.largestFirst(points)).boxed().toList();
        return Arrays.stream(themes.labels()).map(bySize::indexOf).toArray();
    }

    /** A loose cluster of embeddings has its mean near the centre, whatever it is about, so only the direction from there counts. */
    private static double[][] places(double[][] means, int[] sizes, double all) {
        double[] centre = new double[means[0].length];
        IntStream.range(0, means.length).forEach(cluster -> Vectors.add(sizes[cluster] / all, means[cluster], centre));
        return Arrays.stream(means)
                .map(mean -> {
                    double[] place = mean.clone();
                    Vectors.add(-1, centre, place);
                    double length = Math.sqrt(Vectors.dot(place, place));
                    if (Wide.hasManyCoordinates(place.length) && length > 0) {
                        Vectors.scale(1 / length, place);
                    }
                    return place;
                })
                .toArray(double[][]::new);
    }

    /** All of them, along chains of nearest neighbours. It overwrites the places. */
    private static List<Merge> merges(double[][] places, int[] sizes) {
        Distance distance = Distance.forDimension(places[0].length);
        double[] mass =
                Arrays.stream(sizes).mapToDouble(size -> Math.max(1, size)).toArray();
        BitSet open = new BitSet();
        open.set(0, places.length);
        List<Merge> merges = new ArrayList<>();
        Deque<Integer> chain = new ArrayDeque<>();
        while (merges.size() + 1 < places.length) {
            int top = chain.isEmpty() ? open.nextSetBit(0) : chain.pop();
            int previous = chain.isEmpty() ? -1 : chain.element();
            // Among equals the one before it wins, so that the chain ends.
            Merge best = open.stream()
                    .filter(other -> other != top)
                    .mapToObj(other -> new Merge(
                            top,
                            other,
                            distance.between(places[top], 0, places[other], 0, Double.POSITIVE_INFINITY)
                                    / (1 / mass[top] + 1 / mass[other])))
                    .min(Comparator.comparingDouble(Merge::cost).thenComparing(merge -> merge.other != previous))
                    .orElseThrow();
            if (best.other == previous) {
                chain.pop();
                merges.add(best);
                double share = mass[top] / (mass[top] + mass[previous]);
                Vectors.combine(share, places[top], 1 - share, places[previous], places[previous]);
                mass[previous] += mass[top];
                open.clear(top);
            } else {
                chain.push(top);
                chain.push(best.other);
            }
        }
        return merges;
    }
}
