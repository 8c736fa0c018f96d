package dev.sluice.groups.select;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Adjacency;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.NeighborVote;
import dev.sluice.core.graph.Partition;
import dev.sluice.neighbors.embedding.FloatSearch;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/** A wide graph's nodes taken in sets that join a group whole. Only the edges between the sets matter. Safe for several threads. */
final class Units {
    private static final int ROUNDS = 4;

    final Partition sets;
    /** The nodes of each, but for outliers. */
    final int[] sizes;

    /** Those of them that are not far. */
    private final int[] nearSizes;

    final int total;
    private final Adjacency between;
    private final double[] volumes;
    private final float[][] directions;

    /**
     * @param strong the edges that are not weak, with their affinities
     * @param component each node's component by those edges, or −1 if that is too small to be a group
     * @param nodeDirections where each node lies, on the unit sphere; none unless {@link #nearestMeans} is to be used
     */
    Units(Partition sets, Edges strong, int[] component, BitSet far, float[][] nodeDirections, Parallel parallel) {
        this.sets = sets;
        int[] labels = sets.labels();
        between = Adjacency.of(strong.contracted(sets, parallel));
        sizes = new int[sets.count()];
        nearSizes = new int[sets.count()];
        volumes = new double[sets.count()];
        directions = new float[nodeDirections.length == 0 ? 0 : sets.count()][];
        Arrays.setAll(directions, unit -> new float[nodeDirections[0].length]);
        for (int node = 0; node < labels.length; node++) {
            sizes[labels[node]] += component[node] < 0 ? 0 : 1;
            nearSizes[labels[node]] += component[node] < 0 || far.get(node) ? 0 : 1;
            if (directions.length > 0) {
                Vectors.add(1f / sets.size(labels[node]), nodeDirections[node], directions[labels[node]]);
            }
        }
        for (int edge = 0; edge < strong.count(); edge++) {
            volumes[labels[strong.from()[edge]]] += strong.weight()[edge];
            volumes[labels[strong.to()[edge]]] += strong.weight()[edge];
        }
        total = Arrays.stream(sizes).sum();
    }

    /** Each unit's cluster, in a partition of the nodes that is no finer. */
    int[] clustersIn(Partition clusters) {
        return IntStream.range(0, sizes.length)
                .map(unit -> clusters.labels()[sets.members()[sets.start(unit)]])
                .toArray();
    }

    /** In place. In waves from the cores, each unit without a group takes the one that its edges lead to most. */
    int[] vote(int[] groups, int count) {
        return voteWithin(new int[groups.length], groups, count);
    }

    /** As {@link #vote}, by the edges within each unit's region alone. */
    int[] voteWithin(int[] regions, int[] groups, int count) {
        NeighborVote.spread(
                IntStream.range(0, groups.length)
                        .filter(unit -> groups[unit] < 0 && sizes[unit] > 0)
                        .toArray(),
                count,
                (unit, vote) -> {
                    for (int at = between.first()[unit]; at < between.first()[unit + 1]; at++) {
                        int other = between.target()[at];
                        vote.cast(regions[other] == regions[unit] ? groups[other] : -1, between.weight()[at]);
                    }
                },
                (unit, group) -> groups[unit] = group);
        return groups;
    }

    /** In place. Rounds of k-means in which the cores stay as they are. Outliers stay out. */
    int[] nearestMeans(int[] groups, int count, Parallel parallel) {
        int[] open = IntStream.range(0, groups.length)
                .filter(unit -> groups[unit] < 0 && sizes[unit] > 0)
                .toArray();
        float[][] theirs =
                Arrays.stream(open).mapToObj(unit -> directions[unit]).toArray(float[][]::new);
        for (int round = 0; round < ROUNDS && open.length > 0; round++) {
            int[] nearest = FloatSearch.nearestOf(theirs, means(groups, count), parallel);
            IntStream.range(0, open.length).forEach(at -> groups[open[at]] = nearest[at]);
        }
        return groups;
    }

    /** The share of the directions' variance that lies between the groups. */
    double explained(int[] groups, int count) {
        float[][] means = means(groups, count);
        int[] held = sizes(groups, count);
        return IntStream.range(0, count)
                        .mapToDouble(group -> held[group] * Vectors.dot(means[group], means[group]))
                        .sum()
                / Math.max(1, total);
    }

    int[] sizes(int[] groups, int count) {
        return sums(sizes, groups, count);
    }

    /** As {@link #sizes}, but 0 for a cluster of which three quarters are far: they have nothing in common but that. */
    int[] coreSizes(int[] clusters, int count) {
        int[] all = sizes(clusters, count);
        int[] near = sums(nearSizes, clusters, count);
        Arrays.setAll(all, cluster -> 4 * near[cluster] > all[cluster] ? all[cluster] : 0);
        return all;
    }

    /** Each unit's place among the cores, which are some of so many clusters, or −1. */
    static int[] inCores(int[] clusterOfUnit, int clusters, int[] cores) {
        int[] groupOfCluster = new int[clusters];
        Arrays.fill(groupOfCluster, -1);
        IntStream.range(0, cores.length).forEach(group -> groupOfCluster[cores[group]] = group);
        return Arrays.stream(clusterOfUnit)
                .map(cluster -> groupOfCluster[cluster])
                .toArray();
    }

    /** For each region, the share of all the edges' weight that joins two of its groups. */
    double[] cutWithin(int[] regions, int count, int[] groups) {
        double all = Arrays.stream(volumes).sum();
        double[] cut = new double[count];
        for (int unit = 0; unit < groups.length; unit++) {
            for (int at = between.first()[unit]; regions[unit] >= 0 && at < between.first()[unit + 1]; at++) {
                int other = between.target()[at];
                cut[regions[unit]] += regions[other] == regions[unit] && groups[other] != groups[unit]
                        ? between.weight()[at] / all
                        : 0;
            }
        }
        return cut;
    }

    private static int[] sums(int[] sizes, int[] groups, int count) {
        int[] sums = new int[count];
        for (int unit = 0; unit < groups.length; unit++) {
            if (groups[unit] >= 0) {
                sums[groups[unit]] += sizes[unit];
            }
        }
        return sums;
    }

    /** For each group, the weight of its nodes' edges, and how much of that leaves it. */
    @SuppressWarnings("ArrayRecordComponent")
    record Cuts(double[] volumes, double[] leaving, double total) {
        double coverage() {
            return Math.max(
                            0,
                            Arrays.stream(volumes).sum()
                                    - Arrays.stream(leaving).sum())
                    / total;
        }

        double modularity() {
            return coverage()
                    - Arrays.stream(volumes)
                            .map(volume -> volume / total * volume / total)
                            .sum();
        }
    }

    Cuts cuts(int[] groups, int count) {
        Cuts cuts = new Cuts(
                new double[count],
                new double[count],
                Math.max(Double.MIN_NORMAL, Arrays.stream(volumes).sum()));
        for (int unit = 0; unit < groups.length; unit++) {
            int group = groups[unit];
            if (group >= 0) {
                cuts.volumes[group] += volumes[unit];
                for (int at = between.first()[unit]; at < between.first()[unit + 1]; at++) {
                    cuts.leaving[group] += groups[between.target()[at]] == group ? 0 : between.weight()[at];
                }
            }
        }
        return cuts;
    }

    private float[][] means(int[] groups, int count) {
        float[][] means = new float[count][directions[0].length];
        int[] held = sizes(groups, count);
        for (int unit = 0; unit < groups.length; unit++) {
            if (groups[unit] >= 0 && sizes[unit] > 0) {
                Vectors.add((float) sizes[unit] / held[groups[unit]], directions[unit], means[groups[unit]]);
            }
        }
        return means;
    }
}
