package dev.sluice.solve.incremental;

import dev.sluice.core.compute.IntList;
import dev.sluice.core.compute.Vectors;
import dev.sluice.solve.problem.Norm;
import java.util.Arrays;

/** The edges between two clusters: one edge of the contracted graph, which points from the first to the second. */
final class Border {
    final Cluster first;
    final Cluster second;
    final IntList edges = new IntList();
    /** Σ z_l. Like the weight, it is summed anew whenever an edge has changed. */
    final double[] pull;

    double weight;
    boolean summed;
    /** Its part of F, and of the gap; not a number if a centroid has moved since. */
    double penalty = Double.NaN;

    double slack;
    /** Between the two centroids. */
    double squaredLength;

    Border(Cluster first, Cluster second) {
        this.first = first;
        this.second = second;
        pull = new double[first.centroid.length];
    }

    Cluster across(Cluster one) {
        return one.id == first.id ? second : first;
    }

    boolean isFused() {
        return Arrays.equals(first.centroid, second.centroid);
    }

    /** How far, squared, its clusters are from fusing or from parting. */
    double squaredMargin(Norm norm, double lambda) {
        if (!isFused()) {
            return squaredLength;
        }
        double spare = Math.max(0, lambda * weight - norm.dual().value(pull, 0, pull.length));
        return Math.pow(spare / first.mass + spare / second.mass, 2);
    }

    void price(Norm norm, double lambda) {
        double[] apart = first.centroid.clone();
        Vectors.add(-1, second.centroid, apart);
        squaredLength = Vectors.dot(apart, apart);
        penalty = lambda * weight * norm.value(apart, 0, apart.length);
        slack = Math.max(0, penalty - Vectors.dot(pull, apart));
    }
}
