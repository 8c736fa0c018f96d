package dev.sluice.flow;

import dev.sluice.compute.Parallel;
import dev.sluice.graph.Partition;
import dev.sluice.linear.Laplacian;
import dev.sluice.linear.Multigrid;
import dev.sluice.problem.Dual;
import dev.sluice.problem.Problem;
import java.util.Arrays;

/**
 * Moves a group's imbalance across its whole width in one step, as a current through edges that conduct by the room left
 * in their balls: g_l = c_l(1 − ‖z_l‖² / c_l²). A full edge then takes no more. It is for the Euclidean norm.
 */
public final class SlackFlow {
    /** A full edge still conducts this much, which keeps the system connected. */
    private static final double LEAST_SLACK = 1e-4;

    /** The projection spoils more than further steps would gain. */
    private static final int CG_STEPS = 3;

    private final Problem problem;
    private final int[] nodes;
    private final int[] edges;

    /** Edge e's ends, numbered within the group, are at 2e and 2e + 1. */
    private final int[] ends;

    private final Partition endsByNode;
    private final int[] first;
    private final int[] neighbor;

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
        Arrays.setAll(neighbor, at -> ends[endsByNode.members()[at] ^ 1]);
    }

    /** The centre is the mean of the group's points y. The dual stays feasible, and its flow in step. */
    public void step(Dual dual, double[] centre, Parallel parallel) {
        int d = problem.dimension();
        double[] conductance = new double[edges.length];
        Arrays.setAll(conductance, e -> conductance(dual.z(), edges[e]));
        double[] entries = new double[ends.length];
        Arrays.setAll(entries, at -> conductance[endsByNode.members()[at] / 2]);
        Multigrid multigrid = new Multigrid(new Laplacian(nodes.length, first, neighbor, entries));
        double[][] potential = new double[d][];
        parallel.forEach(d, k -> potential[k] = multigrid.solve(imbalance(dual, centre, k), CG_STEPS));
        double[] moved = new double[d];
        for (int e = 0; e < edges.length; e++) {
            push(dual, e, conductance[e], potential, moved);
        }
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

    private double[] imbalance(Dual dual, double[] centre, int k) {
        int d = problem.dimension();
        double[] imbalance = new double[nodes.length];
        Arrays.setAll(
                imbalance,
                i -> problem.mass()[nodes[i]] * (problem.points().values()[nodes[i] * d + k] - centre[k])
                        - dual.flow()[nodes[i] * d + k]);
        return imbalance;
    }

    private void push(Dual dual, int e, double conductance, double[][] potential, double[] moved) {
        int d = moved.length;
        int at = edges[e] * d;
        double squared = 0;
        for (int k = 0; k < d; k++) {
            moved[k] = dual.z()[at + k] + conductance * (potential[k][ends[2 * e]] - potential[k][ends[2 * e + 1]]);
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
