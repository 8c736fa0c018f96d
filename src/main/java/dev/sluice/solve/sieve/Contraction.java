package dev.sluice.solve.sieve;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Partition;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.EdgeSchedule;
import dev.sluice.solve.problem.Moments;
import dev.sluice.solve.problem.Problem;

/**
 * The reduced problem RP(I): one node for each component of I, with its mean and mass, and parallel edges summed.
 */
final class Contraction {
    private static final int GRAIN = 16_384;

    private final Problem full;
    private final Parallel parallel;
    /** The edges outside I. The next five arrays have an entry for each. */
    private final int[] cutEdges;

    private final int[] from;
    private final int[] to;
    private final double[] weight;
    private final int[] reducedEdge;
    /** Whether a cut edge points the other way than its reduced edge. */
    private final boolean[] reversed;

    private final Problem reduced;
    /** The sum of Z over each reduced edge, as it was at the start. */
    private final double[] sums;

    Contraction(Problem full, Partition components, int[] cutEdges, Dual dual, Parallel parallel) {
        this.full = full;
        this.parallel = parallel;
        this.cutEdges = cutEdges;
        from = new int[cutEdges.length];
        to = new int[cutEdges.length];
        weight = new double[cutEdges.length];
        reversed = new boolean[cutEdges.length];
        Edges.Merged merged = merge(components);
        reducedEdge = merged.edgeOfPair();
        Moments moments = Moments.of(full, components, parallel);
        reduced = new Problem(
                moments.means(), moments.mass(), merged.edges(), full.norm(), full.lambda(), moments.totalScatter());
        sums = restrict(dual.z());
    }

    Problem problem() {
        return reduced;
    }

    /** The sum of Z over each reduced edge, which is feasible for the reduced problem. */
    double[] startingMultiplier() {
        return sums.clone();
    }

    /**
     * Sets Z outside I from the reduced multiplier ξ, spreading each ξ_l over its parallel edges in proportion to w.
     *
     * @param labels the cluster of each reduced node
     * @param keepInside where the solution fused two components, whether to spread only the change of ξ_l. The edges
     *     then keep what recovery had already found, and recovery goes on from there.
     */
    void extend(double[] multiplier, int[] labels, boolean keepInside, Dual dual) {
        Edges coarse = reduced.edges();
        EdgeSchedule.of(from, to, full.dimension(), parallel).run((order, start, end) -> {
            double[] row = new double[full.dimension()];
            for (int p = start; p < end; p++) {
                int parent = reducedEdge[order[p]];
                boolean keep = keepInside && labels[coarse.from()[parent]] == labels[coarse.to()[parent]];
                spread(order[p], multiplier, keep, dual.z(), row);
                replace(order[p], row, dual);
            }
            return 0;
        });
    }

    private Edges.Merged merge(Partition components) {
        Edges edges = full.edges();
        int[] one = new int[cutEdges.length];
        int[] other = new int[cutEdges.length];
        parallel.ranges(cutEdges.length, GRAIN, (start, end) -> {
            for (int i = start; i < end; i++) {
                from[i] = edges.from()[cutEdges[i]];
                to[i] = edges.to()[cutEdges[i]];
                weight[i] = edges.weight()[cutEdges[i]];
                one[i] = components.labels()[from[i]];
                other[i] = components.labels()[to[i]];
                reversed[i] = one[i] < other[i];
            }
        });
        return Edges.merge(components.count(), one, other, weight);
    }

    /** Each thread sums into an array of its own, which pays where many cut edges make one reduced edge. */
    private double[] restrict(double[] z) {
        int d = full.dimension();
        int worthwhile = cutEdges.length / Math.max(GRAIN, 2 * reduced.edges().count());
        double[][] parts = new double[Math.max(1, Math.min(parallel.threads(), worthwhile))][];
        parallel.forEach(parts.length, part -> {
            double[] total = reduced.newEdgeValues();
            int end = (int) ((long) cutEdges.length * (part + 1) / parts.length);
            for (int i = (int) ((long) cutEdges.length * part / parts.length); i < end; i++) {
                double sign = reversed[i] ? -1 : 1;
                for (int k = 0; k < d; k++) {
                    total[reducedEdge[i] * d + k] += sign * z[cutEdges[i] * d + k];
                }
            }
            parts[part] = total;
        });
        for (int part = 1; part < parts.length; part++) {
            Vectors.add(1, parts[part], parts[0]);
        }
        return parts[0];
    }

    /** Writes a cut edge's new z_l to the row. */
    private void spread(int cut, double[] multiplier, boolean keep, double[] z, double[] row) {
        int d = row.length;
        int at = reducedEdge[cut] * d;
        double total = reduced.edges().weight()[reducedEdge[cut]];
        double share = total > 0 ? (reversed[cut] ? -weight[cut] : weight[cut]) / total : 0;
        if (keep) {
            for (int k = 0; k < d; k++) {
                row[k] = z[cutEdges[cut] * d + k] + share * (multiplier[at + k] - sums[at + k]);
            }
            full.norm().project(row, 0, d, full.radius(cutEdges[cut]));
        } else {
            for (int k = 0; k < d; k++) {
                row[k] = share * multiplier[at + k];
            }
        }
    }

    private void replace(int cut, double[] row, Dual dual) {
        int d = row.length;
        int at = cutEdges[cut] * d;
        for (int k = 0; k < d; k++) {
            double change = row[k] - dual.z()[at + k];
            dual.flow()[from[cut] * d + k] += change;
            dual.flow()[to[cut] * d + k] -= change;
            dual.z()[at + k] = row[k];
        }
    }
}
