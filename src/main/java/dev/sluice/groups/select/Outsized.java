package dev.sluice.groups.select;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Partition;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds the groups that are several subjects, which one λ leaves together since it must suit all. Such a group is large beside the others,
 * and at a smaller λ falls into sizeable parts with few edges between them.
 */
final class Outsized {
    private static final double LEAST_GAIN = 0.02;
    /** What a pair that stays together counts for, so that a group which only sheds small parts gains nothing. */
    private static final double KEPT_PAIRS = 1.5;

    /** What the share of the edges that is cut counts for. */
    private static final double CUT_EDGES = 6;

    private Outsized() {}

    /** For each of so many groups of units, the place of its best level among the finer ones, or their number if it is best whole. */
    static int[] levels(Units units, int[] groups, int count, List<Level> finer, int leastGroup, Parallel parallel) {
        double[][] gains = new double[finer.size()][];
        parallel.forEach(
                gains.length,
                level -> gains[level] =
                        gains(units, groups, count, finer.get(level).clusters(), leastGroup));
        int[] best = new int[count];
        for (int group = 0; group < count; group++) {
            best[group] = finer.size();
            double most = LEAST_GAIN;
            for (int level = gains.length - 1; level >= 0; level--) {
                best[group] = gains[level][group] > most ? level : best[group];
                most = Math.max(most, gains[level][group]);
            }
        }
        return best;
    }

    /** For each group: the share of all pairs in one group that its parts set apart, beyond those that they keep, less the edges cut. */
    private static double[] gains(Units units, int[] groups, int count, Partition level, int leastGroup) {
        int[] clusterOfUnit = units.clustersIn(level);
        int[] coreSizes = units.coreSizes(clusterOfUnit, level.count());
        int[] cores = IntStream.range(0, coreSizes.length)
                .filter(cluster -> coreSizes[cluster] >= leastGroup)
                .toArray();
        int[] parts = Units.inCores(clusterOfUnit, coreSizes.length, cores);
        int[] parents = new int[cores.length];
        IntStream.range(0, parts.length)
                .filter(unit -> parts[unit] >= 0)
                .forEach(unit -> parents[parts[unit]] = groups[unit]);
        int[] partSizes = units.sizes(units.voteWithin(groups, parts, cores.length), cores.length);
        double[] held = new double[count];
        double[] kept = new double[count];
        for (int part = 0; part < cores.length; part++) {
            held[parents[part]] += coreSizes[cores[part]];
            kept[parents[part]] += (double) partSizes[part] * partSizes[part];
        }
        int[] sizes = units.sizes(groups, count);
        double allPairs =
                Arrays.stream(sizes).mapToDouble(size -> (double) size * size).sum();
        double[] cut = units.cutWithin(groups, count, parts);
        double[] gains = new double[count];
        Arrays.setAll(
                gains,
                group -> held[group] < Rule.LEAST_HELD * sizes[group]
                        ? 0
                        : ((double) sizes[group] * sizes[group] - KEPT_PAIRS * kept[group]) / allPairs
                                - CUT_EDGES * cut[group]);
        return gains;
    }
}
