package dev.sluice.linear;

import dev.sluice.graph.Partition;
import org.jspecify.annotations.Nullable;

/** Flexible conjugate gradients, preconditioned by aggregation multigrid in a K-cycle. Safe for several threads. */
public final class Multigrid {
    private static final int COARSE_STEPS = 2;

    /** Each level is visited twice as often as the last, so it must have well under half its nodes to cost less. */
    private static final double MOST_KEPT = 0.45;

    private final Laplacian laplacian;
    private final int[] groupOfNode;
    private final @Nullable Multigrid coarser;

    public Multigrid(Laplacian laplacian) {
        this.laplacian = laplacian;
        Partition groups = laplacian.aggregates();
        groupOfNode = groups.labels();
        coarser = groups.count() > 1 && groups.count() < laplacian.size
                ? new Multigrid(laplacian.contract(groups))
                : null;
    }

    /** A rough x with Lx = b, after so many steps. The entries of b must add up to 0. */
    public double[] solve(double[] b, int steps) {
        double[] x = new double[b.length];
        double[] residual = b.clone();
        double[] direction = {};
        double[] image = {};
        double curvature = 0;
        for (int step = 0; step < steps; step++) {
            double[] next = cycle(residual);
            if (step > 0) {
                add(-dot(next, image) / curvature, direction, next);
            }
            direction = next;
            image = laplacian.times(direction);
            curvature = dot(direction, image);
            if (!(curvature > 0)) {
                break;
            }
            double length = dot(direction, residual) / curvature;
            add(length, direction, x);
            add(-length, image, residual);
        }
        return x;
    }

    private double[] cycle(double[] b) {
        double[] x = new double[b.length];
        laplacian.relax(x, b, true);
        if (coarser != null) {
            double[] reached = laplacian.times(x);
            double[] left = new double[coarser.laplacian.size];
            for (int node = 0; node < b.length; node++) {
                left[groupOfNode[node]] += b[node] - reached[node];
            }
            double[] correction = coarser.solve(left, left.length <= MOST_KEPT * b.length ? COARSE_STEPS : 1);
            for (int node = 0; node < b.length; node++) {
                x[node] += correction[groupOfNode[node]];
            }
        }
        laplacian.relax(x, b, false);
        // A constant is no part of any solution, and left in, it would swamp the digits of the rest.
        double mean = 0;
        for (double value : x) {
            mean += value / x.length;
        }
        for (int node = 0; node < x.length; node++) {
            x[node] -= mean;
        }
        return x;
    }

    private static double dot(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < a.length; i++) {
            sum += a[i] * b[i];
        }
        return sum;
    }

    private static void add(double factor, double[] from, double[] to) {
        for (int i = 0; i < to.length; i++) {
            to[i] += factor * from[i];
        }
    }
}
