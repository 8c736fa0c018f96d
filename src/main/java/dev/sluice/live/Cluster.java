package dev.sluice.live;

import dev.sluice.compute.IntList;
import dev.sluice.compute.Vectors;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * One cluster's share of the objective and of the gap, from running sums. With y = a − flow / m, they are ½ Σ m‖a − x‖²
 * and ½ Σ m‖y − x‖², so that moving the centroid x costs nothing for each node.
 */
final class Cluster {
    final int id;
    final IntList members = new IntList();
    /** By the neighbouring cluster's id. */
    final Map<Integer, Border> borders = new LinkedHashMap<>();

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
    void count(double sign, double nodeMass, double[] points, double[] flow, int node) {
        int d = origin.length;
        double away = 0;
        double unbalanced = 0;
        for (int k = 0; k < d; k++) {
            double point = nodeMass * (points[node * d + k] - origin[k]);
            double balance = point - flow[node * d + k];
            pointSum[k] += sign * point;
            balanceSum[k] += sign * balance;
            away += point * point;
            unbalanced += balance * balance;
        }
        mass += sign * nodeMass;
        pointSquares += sign * away / nodeMass;
        balanceSquares += sign * unbalanced / nodeMass;
        wear += pointSquares + balanceSquares + (away + unbalanced) / nodeMass;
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
