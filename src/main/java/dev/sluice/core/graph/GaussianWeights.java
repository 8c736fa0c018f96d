package dev.sluice.core.graph;

import dev.sluice.core.compute.Distance;
import java.util.Arrays;

/** The Gaussian weight w = exp(−φ‖aᵢ − aⱼ‖²), and the φ that suits a data set. */
public final class GaussianWeights {
    /** A lighter edge does not count as joining two components, and an edge added to join two is never lighter. */
    public static final double WEAK_WEIGHT = 1e-4;

    private GaussianWeights() {}

    public static double weight(double phi, double squaredDistance) {
        return Math.exp(-phi * squaredDistance);
    }

    /**
     * 1 / 2s², where s is the radius about the centre that holds nine tenths of the distinct points. Neighbours then
     * weigh nearly 1 at any scale, and up to a tenth of the points can be far outliers without changing that.
     */
    public static double automaticPhi(Points nodes) {
        Distance distance = Distance.forDimension(nodes.dimension());
        double[] centre = nodes.roughCentre();
        double[] squared = new double[nodes.count()];
        Arrays.setAll(squared, i -> distance.between(nodes.values(), i, centre, 0, Double.POSITIVE_INFINITY));
        Arrays.sort(squared);
        double radius = squared[Math.max((int) (0.9 * (squared.length - 1)), Math.min(1, squared.length - 1))];
        return radius > Double.MIN_NORMAL ? 0.5 / radius : 0.5;
    }
}
