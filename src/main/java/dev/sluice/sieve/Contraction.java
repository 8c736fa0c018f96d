package dev.sluice.sieve;

import dev.sluice.graph.Edges;
import dev.sluice.graph.Parallel;
import dev.sluice.graph.Partition;
import dev.sluice.solver.Dual;
import dev.sluice.solver.Moments;
import dev.sluice.solver.Problem;
import dev.sluice.solver.Vectors;

/**
 * The reduced problem RP(I): one node for each component of I, with its mean and mass, and parallel edges summed.
 */
final class Contraction {
    private final Problem full;
    private final Partition components;
    private final int[] cutEdges;
    private final int[] reducedEdge;
    private final Problem reduced;

    Contraction(Problem full, Partition components, double[] noFlow, Parallel parallel) {
        this.full = full;
        this.components = components;
        Edges edges = full.edges();
        cutEdges = edges.cut(components, parallel);
        int[] one = new int[cutEdges.length];
        int[] other = new int[cutEdges.length];
        double[] weights = new double[cutEdges.length];
        for (int i = 0; i < cutEdges.length; i++) {
            one[i] = components.labels()[edges.from()[cutEdges[i]]];
            other[i] = components.labels()[edges.to()[cutEdges[i]]];
            weights[i] = edges.weight()[cutEdges[i]];
        }
        Edges.Merged merged = Edges.merge(components.count(), one, other, weights);
        reducedEdge = merged.edgeOfPair();
        Moments moments = Moments.of(full, components, noFlow, parallel);
        reduced = new Problem(
                moments.means(), moments.mass(), merged.edges(), full.norm(), full.lambda(), moments.totalScatter());
    }

    Problem problem() {
        return reduced;
    }

    /** The edges outside I. */
    int[] cutEdges() {
        return cutEdges;
    }

    /** The sum of Z over each reduced edge, which is feasible for the reduced problem. */
    double[] restrict(Dual dual) {
        int d = full.dimension();
        double[] sums = reduced.newEdgeValues();
        for (int i = 0; i < cutEdges.length; i++) {
            double sign = sign(i);
            for (int k = 0; k < d; k++) {
                sums[reducedEdge[i] * d + k] += sign * dual.z()[cutEdges[i] * d + k];
            }
        }
        return sums;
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
        double[] change = multiplier;
        if (keepInside) {
            change = restrict(dual);
            Vectors.combine(1, multiplier, -1, change, change);
        }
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
                    row[k] = z[edge * d + k] + share * change[parent * d + k];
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

    /** Whether a cut edge points the way its reduced edge does. */
    private double sign(int cut) {
        int from = components.labels()[full.edges().from()[cutEdges[cut]]];
        return from == reduced.edges().from()[reducedEdge[cut]] ? 1 : -1;
    }
}
