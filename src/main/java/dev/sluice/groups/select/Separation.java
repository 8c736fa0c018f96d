package dev.sluice.groups.select;

import dev.sluice.core.compute.IntList;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Partition;
import dev.sluice.neighbors.exact.Spacing;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * Measures how clearly groups stand apart. Both measures are logarithms of ratios, and near 0 for a piece cut from a
 * featureless cloud. A group's <em>valley</em> compares the density at the lower peak with that at the saddle, toward
 * its least separated neighbour. Its <em>neck</em> compares its conductance with the m^(−1/D) of such a piece.
 */
final class Separation {
    /** Weights hold the square of the density and of the overlap, so a neck's logarithm runs faster than a valley's. */
    private static final double NECK_SHARE = 1 / 3.0;

    /** What the solver finds in pure noise, by picking the weakest cuts. */
    private static final double CHANCE = 1;

    /** Beyond about this a group is beyond doubt, and being farther away makes it no more real. */
    private static final double BEYOND_DOUBT = 6;

    /** A peak is the densest tenth of a group, and a saddle the densest quarter of a border. */
    private static final int PEAK = 10;

    private static final int SADDLE = 4;

    private final MeasuredGraph measured;
    private final int[] densestFirst;
    private final double[] descendingDensity;
    private final double[] degree;

    /**
     * A grouping's measures.
     *
     * @param cut the sum of the groups' conductances: the normalised cut
     * @param information Σ −p log p over the groups, each counted as far as it is real, and against as far as it is not
     * @param mean the groups' separation, averaged with those same weights
     * @param least the weakest group's separation
     */
    record Score(double cut, double information, double mean, double least) {}

    Separation(MeasuredGraph measured) {
        this.measured = measured;
        double[] density = measured.spacing.logDensity();
        // Ranks by a float's digits, which sort with the node in one long.
        long[] keys = new long[density.length];
        Arrays.setAll(keys, node -> {
            int bits = Float.floatToIntBits((float) -density[node]);
            return (long) (bits ^ (bits >> 31 & Integer.MAX_VALUE)) << 32 | node;
        });
        Arrays.sort(keys);
        densestFirst = Arrays.stream(keys).mapToInt(key -> (int) key).toArray();
        descendingDensity =
                Arrays.stream(densestFirst).mapToDouble(node -> density[node]).toArray();
        Edges edges = measured.graph.edges();
        degree = new double[density.length];
        for (int edge = 0; edge < edges.count(); edge++) {
            degree[edges.from()[edge]] += edges.weight()[edge];
            degree[edges.to()[edge]] += edges.weight()[edge];
        }
    }

    OnUnits on(Partition units, Parallel parallel) {
        return new OnUnits(units, parallel);
    }

    /** Measures groupings in which sets of nodes, the units, join the nearest core whole. Only the edges between units matter. */
    final class OnUnits {
        private final Partition units;
        private final int[] unitSizes;
        private final double[] unitVolumes;
        private final int[] unitsByDensity;
        private final int[] cutEdges;
        private final ShortestPaths paths;

        private OnUnits(Partition units, Parallel parallel) {
            this.units = units;
            unitSizes = measured.graph.sizes(units);
            unitsByDensity = new int[densestFirst.length];
            Arrays.setAll(unitsByDensity, rank -> units.labels()[densestFirst[rank]]);
            cutEdges = measured.graph.edges().cut(units, parallel);
            paths = measured.between(units, cutEdges);
            unitVolumes = new double[units.count()];
            for (int node = 0; node < degree.length; node++) {
                unitVolumes[units.labels()[node]] += degree[node];
            }
        }

        /** The cores are some of the sets of units. */
        Score of(Partition sets, int[] cores) {
            int count = cores.length;
            int[] groups = paths.waysTo(sets, cores).group;
            int[] nodes = new int[count];
            int[] sizes = new int[count];
            double[] volume = new double[count];
            for (int unit = 0; unit < groups.length; unit++) {
                if (groups[unit] >= 0) {
                    nodes[groups[unit]] += units.size(unit);
                    sizes[groups[unit]] += unitSizes[unit];
                    volume[groups[unit]] += unitVolumes[unit];
                }
            }
            Edges edges = measured.graph.edges();
            int[] labels = units.labels();
            double[] cut = new double[count];
            Map<Long, IntList> borders = new HashMap<>();
            for (int edge : cutEdges) {
                int one = groups[labels[edges.from()[edge]]];
                int other = groups[labels[edges.to()[edge]]];
                if (one != other) {
                    cut[one] += edges.weight()[edge];
                    cut[other] += edges.weight()[edge];
                    borders.computeIfAbsent(
                                    (long) Math.min(one, other) * count + Math.max(one, other), unused -> new IntList())
                            .add(edge);
                }
            }
            return score(nodes, sizes, volume, cut, valleys(peaks(groups, nodes), borders));
        }

        private double[] peaks(int[] groups, int[] nodes) {
            double[] peaks = new double[nodes.length];
            int[] wanted =
                    Arrays.stream(nodes).map(size -> Math.max(1, size / PEAK)).toArray();
            int[] left = wanted.clone();
            for (int rank = 0, open = nodes.length; open > 0 && rank < unitsByDensity.length; rank++) {
                int group = groups[unitsByDensity[rank]];
                if (group >= 0 && left[group] > 0) {
                    peaks[group] += descendingDensity[rank] / wanted[group];
                    open -= --left[group] == 0 ? 1 : 0;
                }
            }
            return peaks;
        }
    }

    private Score score(int[] nodes, int[] sizes, double[] volume, double[] cut, double[] valley) {
        int count = nodes.length;
        double normalisedCut = 0;
        double information = 0;
        double entropy = 0;
        double mean = 0;
        double least = Double.POSITIVE_INFINITY;
        for (int group = 0; group < count; group++) {
            double conductance = cut[group] > 0 ? cut[group] / volume[group] : Double.MIN_NORMAL;
            double neck = -Math.log(conductance) - Math.log(nodes[group]) / measured.spacing.dimension();
            double separation = Math.min(100 * BEYOND_DOUBT, valley[group] + NECK_SHARE * neck - CHANCE);
            double share = sizes[group] / measured.size;
            double bits = -share * Math.log(share);
            normalisedCut += conductance;
            information += bits * Math.tanh(separation / BEYOND_DOUBT);
            entropy += bits;
            least = Math.min(least, separation);
            mean += bits * separation;
        }
        return new Score(normalisedCut, information, entropy > 0 ? mean / entropy : 0, least);
    }

    private double[] valleys(double[] peak, Map<Long, IntList> borders) {
        double[] valley = new double[peak.length];
        Arrays.fill(valley, Double.POSITIVE_INFINITY);
        borders.forEach((pair, border) -> {
            int one = (int) (pair / peak.length);
            int other = (int) (pair % peak.length);
            double depth = Math.min(peak[one], peak[other]) - saddle(border.toArray());
            valley[one] = Math.min(valley[one], depth);
            valley[other] = Math.min(valley[other], depth);
        });
        return valley;
    }

    private double saddle(int[] border) {
        double[] densities = new double[border.length];
        Arrays.setAll(densities, at -> densityOn(border[at]));
        Arrays.sort(densities);
        int best = Math.max(1, border.length / SADDLE);
        double sum = 0;
        for (int at = border.length - best; at < border.length; at++) {
            sum += densities[at];
        }
        return sum / best;
    }

    /** That of the sparser end, and less still where the edge leaps a gap wider than its ends' neighbourhoods. */
    private double densityOn(int edge) {
        Spacing spacing = measured.spacing;
        int from = measured.graph.edges().from()[edge];
        int to = measured.graph.edges().to()[edge];
        double mass = Math.min(measured.graph.mass()[from], measured.graph.mass()[to]);
        double across = Math.log(mass) - spacing.dimension() * Math.log(measured.squaredLength[edge]) / 2;
        return Math.min(across, Math.min(spacing.logDensity()[from], spacing.logDensity()[to]));
    }
}
