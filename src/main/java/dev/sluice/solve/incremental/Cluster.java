package dev.sluice.solve.incremental;

import dev.sluice.core.compute.IntList;
import dev.sluice.core.compute.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * One cluster's share of the objective and of the gap, from running sums. With y = a − flow / m, they are ½ Σ m‖a − x‖²
 * and ½ Σ m‖y − x‖², so that moving the centroid x costs nothing for each node.
 */
final class Cluster {
    private static final double[] NO_FLOW = {};

    final int id;
    final IntList members = new IntList();
    /** By the neighbouring cluster's id. */
    final Map<Integer, Border> borders = new LinkedHashMap<>();

    final Route route = new Route();

    final double[] centroid;
    double mass;
    /** The size of all that was added to the sums or taken away, which bounds their rounding. */
    double wear;
    /** The disturbed nodes since its fusion was last reviewed. */
    int unreviewed;

    /** The sums are about this point, and so keep their digits. */
    private final double[] origin;

    private final double[] pointSum;
    private final double[] balanceSum;
    private double pointSquares;
    private double balanceSquares;

    Cluster(int id, double[] centroid) {
        this.id = id;
        this.centroid = centroid.clone();
        origin = centroid.clone();
        pointSum = new double[origin.length];
        balanceSum = new double[origin.length];
    }

    /** Adds a node to the sums, or with the sign −1 takes it away. */
    void count(double sign, LiveSolution live, int node) {
        double nodeMass = live.mass[node];
        double away = live.flows.sum(sign, nodeMass, live.points, NO_FLOW, node, origin, pointSum);
        mass += sign * nodeMass;
        pointSquares += sign * away / nodeMass;
        wear += pointSquares + away / nodeMass;
        countBalance(sign, live, node);
    }

    /** As {@link #count}, for a node whose flow alone changes. */
    void countBalance(double sign, LiveSolution live, int node) {
        double squares = live.flows.sum(sign, live.mass[node], live.points, live.flow, node, origin, balanceSum)
                / live.mass[node];
        balanceSquares += sign * squares;
        wear += balanceSquares + squares;
    }

    /** Takes every point y to be at the centre, but for the loads that {@link #leave} adds. */
    void level(double[] centre) {
        Arrays.setAll(balanceSum, k -> mass * (centre[k] - origin[k]));
        balanceSquares = Vectors.dot(balanceSum, balanceSum) / mass;
    }

    /** Counts the m(y − centre) that a node is left with. */
    void leave(double[] load, double nodeMass, double[] centre) {
        for (int k = 0; k < load.length; k++) {
            balanceSum[k] += load[k];
            balanceSquares += load[k] * (2 * (centre[k] - origin[k]) + load[k] / nodeMass);
        }
        wear += balanceSquares;
    }

    /** Empties the sums, for the members to be counted again. */
    void reset() {
        System.arraycopy(centroid, 0, origin, 0, origin.length);
        Arrays.fill(pointSum, 0);
        Arrays.fill(balanceSum, 0);
        mass = 0;
        pointSquares = 0;
        balanceSquares = 0;
        wear = 0;
    }

    /** This cluster and those that fused borders join it to. */
    List<Cluster> fusedWith() {
        List<Cluster> all = new ArrayList<>(List.of(this));
        Set<Cluster> seen = new HashSet<>(all);
        for (int next = 0; next < all.size(); next++) {
            Cluster cluster = all.get(next);
            for (Border border : cluster.borders.values()) {
                if (border.isFused() && seen.add(border.across(cluster))) {
                    all.add(border.across(cluster));
                }
            }
        }
        return all;
    }

    /** Coordinate k of the mean of the points a. */
    double mean(int k) {
        return origin[k] + pointSum[k] / mass;
    }

    /** ½ Σ m‖a − mean‖². */
    double spread() {
        return around(pointSquares, pointSum);
    }

    /** Its part of F, without the penalty. */
    double fit() {
        return spread() + offCentre(pointSum);
    }

    /** The part of its gap that recovery within it can remove. */
    double scatter() {
        return around(balanceSquares, balanceSum);
    }

    /** The part that only its centroid and its borders can. */
    double tilt() {
        return offCentre(balanceSum);
    }

    private double around(double squares, double[] sum) {
        return members.size() == 1 ? 0 : Math.max(0, squares - Vectors.dot(sum, sum) / mass) / 2;
    }

    private double offCentre(double[] sum) {
        double squared = 0;
        for (int k = 0; k < sum.length; k++) {
            double away = sum[k] / mass - (centroid[k] - origin[k]);
            squared += away * away;
        }
        return mass * squared / 2;
    }

    /** The mean of the points y. */
    double[] balance() {
        double[] mean = new double[origin.length];
        Arrays.setAll(mean, k -> origin[k] + balanceSum[k] / mass);
        return mean;
    }
}
