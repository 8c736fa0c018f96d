package dev.sluice.solve.dual;

import dev.sluice.core.graph.Partition;
import dev.sluice.solve.linear.Laplacian;
import dev.sluice.solve.linear.Multigrid;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.Problem;
import java.util.Arrays;

/**
 * Moves a group's imbalance across its whole width in one step, as a current through edges that conduct by the slack left
 * in their balls: g_l = c_l(1 − ‖z_l‖² / c_l²). A full edge then takes no more. It is for the Euclidean norm.
 */
public final class SlackFlow {
    /** A full edge still conducts this much, which keeps the system connected. */
    private static final double LEAST_SLACK = 1e-4;

    /** The projection spoils more than further steps would gain. */
    private static final int CG_STEPS = 3;

    /** Under a higher {@link #load} a step overshoots the full edges, and scrambles the cut that sweeps would show. */
    private static final double MOST_LOAD = 0.5;

    private final Problem problem;
    private final int[] nodes;
    private final int[] edges;

    /** Edge e's ends, numbered within the group, are at 2e and 2e + 1. */
    private final int[] ends;

    private final Partition endsByNode;
    private final int[] first;
    private final int[] neighbor;
    private final double[] conductance;
    private final double[] entries;

    public SlackFlow(Problem problem, Partition groups, int group) {
        this.problem = problem;
        nodes = Arrays.copyOfRange(groups.members(), groups.start(group), groups.start(group + 1));
        edges = problem.edges().within(groups, group);
        ends = new int[2 * edges.length];
        for (int e = 0; e < edges.length; e++) {
            ends[2 * e] = groups.ranks()[problem.edges().from()[edges[e]]];
            ends[2 * e + 1] = groups.ranks()[problem.edges().to()[edges[e]]];
        }
        endsByNode = new Partition(ends, nodes.length);
        first = new int[nodes.length + 1];
        Arrays.setAll(first, endsByNode::start);
        neighbor = new int[ends.length];
        // Edges ascend by their higher end, so a node's lower neighbours come first.
        Arrays.setAll(neighbor, at -> ends[endsByNode.members()[at] ^ 1]);
        conductance = new double[edges.length];
        entries = new double[ends.length];
    }

    /**
     * The centre is the mean of the group's points y. The dual stays feasible, and its flow in step.
     *
     * @return false, with nothing changed, if the group is too near to splitting
     */
    public boolean step(Dual dual, double[] centre) {
        int d = problem.dimension();
        for (int e = 0; e < edges.length; e++) {
            conductance[e] = conductance(dual.z(), edges[e]);
        }
        for (int at = 0; at < entries.length; at++) {
            entries[at] = conductance[endsByNode.members()[at] / 2];
        }
        double[] potential = potential(dual, centre);
        if (load(dual, centre, potential) > MOST_LOAD) {
            return false;
        }
        double[] moved = new double[d];
        for (int e = 0; e < edges.length; e++) {
            push(dual, e, potential, moved);
        }
        return true;
    }

    private double[] potential(Dual dual, double[] centre) {
        int d = problem.dimension();
        Multigrid multigrid = new Multigrid(new Laplacian(nodes.length, first, neighbor, entries));
        double[] potential = new double[nodes.length * d];
        double[] demand = new double[2 * nodes.length];
        for (int k = 0; k < d; k += 2) {
            // The last of an odd number of coordinates is paired with itself.
            int partner = Math.min(k + 1, d - 1);
            for (int i = 0; i < nodes.length; i++) {
                demand[2 * i] = imbalance(dual, centre, i, k);
                demand[2 * i + 1] = imbalance(dual, centre, i, partner);
            }
            double[] pair = multigrid.solve(demand, CG_STEPS);
            for (int i = 0; i < nodes.length; i++) {
                potential[i * d + partner] = pair[2 * i + 1];
                potential[i * d + k] = pair[2 * i];
            }
        }
        return potential;
    }

    /**
     * The work that the group's own flows must do against the potential p, as a share of the Σ c_l‖pᵢ − pⱼ‖ that they can.
     * Above 1 it proves that the group splits.
     */
    private double load(Dual dual, double[] centre, double[] potential) {
        int d = problem.dimension();
        double work = 0;
        for (int i = 0; i < nodes.length; i++) {
            for (int k = 0; k < d; k++) {
                work += imbalance(dual, centre, i, k) * potential[i * d + k];
            }
        }
        double most = 0;
        for (int e = 0; e < edges.length; e++) {
            double squared = 0;
            for (int k = 0; k < d; k++) {
                double drop = potential[ends[2 * e] * d + k] - potential[ends[2 * e + 1] * d + k];
                work += drop * dual.z()[edges[e] * d + k];
                squared += drop * drop;
            }
            most += problem.radius(edges[e]) * Math.sqrt(squared);
        }
        return work / most;
    }

    private double conductance(double[] z, int edge) {
        int d = problem.dimension();
        double radius = problem.radius(edge);
        double squared = 0;
        for (int at = edge * d; at < (edge + 1) * d; at++) {
            squared += z[at] * z[at];
        }
        return radius * radius > 0 ? radius * Math.max(LEAST_SLACK, 1 - squared / (radius * radius)) : 0;
    }

    private double imbalance(Dual dual, double[] centre, int i, int k) {
        int at = nodes[i] * problem.dimension() + k;
        return problem.mass()[nodes[i]] * (problem.points().values()[at] - centre[k]) - dual.flow()[at];
    }

    private void push(Dual dual, int e, double[] potential, double[] moved) {
        int d = moved.length;
        int at = edges[e] * d;
        double squared = 0;
        for (int k = 0; k < d; k++) {
            moved[k] = dual.z()[at + k]
                    + conductance[e] * (potential[ends[2 * e] * d + k] - potential[ends[2 * e + 1] * d + k]);
            squared += moved[k] * moved[k];
        }
        if (!Double.isFinite(squared)) {
            return;
        }
        double radius = problem.radius(edges[e]);
        double shrink = squared > radius * radius ? radius / Math.sqrt(squared) : 1;
        for (int k = 0; k < d; k++) {
            double change = shrink * moved[k] - dual.z()[at + k];
            dual.z()[at + k] = shrink * moved[k];
            dual.flow()[nodes[ends[2 * e]] * d + k] += change;
            dual.flow()[nodes[ends[2 * e + 1]] * d + k] -= change;
        }
    }
}
