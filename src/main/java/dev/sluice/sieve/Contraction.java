package dev.sluice.sieve;

import dev.sluice.graph.Edges;
import dev.sluice.graph.Parallel;
import dev.sluice.graph.Partition;
import dev.sluice.solver.Dual;
import dev.sluice.solver.Moments;
import dev.sluice.solver.Problem;

/**
 * The reduced problem RP(I): one node for each component of I, with its mean and mass, and parallel edges summed.
 */
final class Contraction {
    private static final int GRAIN = 16_384;

    private final Problem full;
    private final int[] cutEdges;
    private final int[] reducedEdge;
    /** Whether a cut edge points the other way than its reduced edge. */
    private final boolean[] reversed;
    /** The sum of Z over each reduced edge, as it was at the start. */
    private final double[] sums;

    private final Problem reduced;

    /** The cut edges are those between the components. */
    Contraction(Problem full, Partition components, int[] cutEdges, Dual dual, double[] noFlow, Parallel parallel) {
        this.full = full;
        Edges edges = full.edges();
        this.cutEdges = cutEdges;
        reversed = new boolean[cutEdges.length];
        int[] one = new int[cutEdges.length];
        int[] other = new int[cutEdges.length];
        double[] weights = new double[cutEdges.length];
        parallel.ranges(cutEdges.length, GRAIN, (start, end) -> {
            for (int i = start; i < end; i++) {
                one[i] = components.labels()[edges.from()[cutEdges[i]]];
                other[i] = components.labels()[edges.to()[cutEdges[i]]];
                weights[i] = edges.weight()[cutEdges[i]];
                reversed[i] = one[i] < other[i];
            }
        });
        Edges.Merged merged = Edges.merge(components.count(), one, other, weights);
        reducedEdge = merged.edgeOfPair();
        Moments moments = Moments.of(full, components, noFlow, parallel);
        reduced = new Problem(
                moments.means(), moments.mass(), merged.edges(), full.norm(), full.lambda(), moments.totalScatter());
        sums = restrict(dual);
    }

    Problem problem() {
        return reduced;
    }

    /** The sum of Z over each reduced edge, which is feasible for the reduced problem. */
    double[] startingMultiplier() {
        return sums.clone();
    }

    private double[] restrict(Dual dual) {
        int d = full.dimension();
        double[] total = reduced.newEdgeValues();
        for (int i = 0; i < cutEdges.length; i++) {
            double sign = sign(i);
            for (int k = 0; k < d; k++) {
                total[reducedEdge[i] * d + k] += sign * dual.z()[cutEdges[i] * d + k];
            }
        }
        return total;
    }

    /**
     * Sets Z outside I from the reduced multiplier ξ, spreading each ξ_l over its parallel edges in proportion to w.
     *
     * @param labels the cluster of each reduced node
     * @param keepInside where the solution fused two components, whether to spread only the change of ξ_l. The edges
     *     then keep what recovery had already found, and recovery goes on from there.
     */
    void extend(double[] multiplier, int[] labels, boolean keepInside, Dual dual) {
        int d = full.dimension();
        Edges coarse = reduced.edges();
        double[] z = dual.z();
        double[] row = new double[d];
        for (int i = 0; i < cutEdges.length; i++) {
            int edge = cutEdges[i];
            int parent = reducedEdge[i];
            double total = coarse.weight()[parent];
            double share = total > 0 ? sign(i) * (full.edges().weight()[edge] / total) : 0;
            if (keepInside && labels[coarse.from()[parent]] == labels[coarse.to()[parent]]) {
                for (int k = 0; k < d; k++) {
                    row[k] = z[edge * d + k] + share * (multiplier[parent * d + k] - sums[parent * d + k]);
                }
                full.norm().project(row, 0, d, full.radius(edge));
            } else {
                for (int k = 0; k < d; k++) {
                    row[k] = share * multiplier[parent * d + k];
                }
            }
            int from = full.edges().from()[edge] * d;
            int to = full.edges().to()[edge] * d;
            for (int k = 0; k < d; k++) {
                dual.flow()[from + k] += row[k] - z[edge * d + k];
                dual.flow()[to + k] -= row[k] - z[edge * d + k];
                z[edge * d + k] = row[k];
            }
        }
    }

    private double sign(int cut) {
        return reversed[cut] ? -1 : 1;
    }
}
