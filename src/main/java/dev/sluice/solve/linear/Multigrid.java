package dev.sluice.solve.linear;

import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Partition;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Flexible conjugate gradients, preconditioned by aggregation multigrid in a K-cycle. Vectors come in pairs, as in {@link Laplacian}. */
public final class Multigrid {
    private static final int COARSE_STEPS = 2;

    /** Each level is visited twice as often as the last, so it must have well under half its nodes to cost less. */
    private static final double MOST_KEPT = 0.45;

    private final Laplacian laplacian;
    private final int[] groupOfNode;
    private final @Nullable Multigrid coarser;
    private final double[] residual;
    private final double[] x;
    private Direction last;
    private Direction next;

    /** A vector, and L times it. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Direction(double[] values, double[] image) {
        Direction(int length) {
            this(new double[length], new double[length]);
        }
    }

    public Multigrid(Laplacian laplacian) {
        this.laplacian = laplacian;
        Partition groups = laplacian.aggregates();
        groupOfNode = groups.labels();
        coarser = groups.count() > 1 && groups.count() < laplacian.size
                ? new Multigrid(laplacian.contract(groups))
                : null;
        residual = new double[2 * laplacian.size];
        x = new double[residual.length];
        last = new Direction(residual.length);
        next = new Direction(residual.length);
    }

    /** A rough x with Lx = b, after so many steps, which holds until the next call. Each vector of b must add up to 0. */
    public double[] solve(double[] b, int steps) {
        System.arraycopy(b, 0, residual, 0, residual.length);
        return solve(steps);
    }

    private double[] solve(int steps) {
        Arrays.fill(x, 0);
        double curvature = 0;
        for (int step = 0; step < steps; step++) {
            Direction direction = next;
            cycle(direction.values, direction.image);
            if (step > 0) {
                double overlap = Vectors.dot(direction.values, last.image) / curvature;
                Vectors.add(-overlap, last.values, direction.values);
                Vectors.add(-overlap, last.image, direction.image);
            }
            curvature = Vectors.dot(direction.values, direction.image);
            if (!(curvature > 0)) {
                break;
            }
            double length = Vectors.dot(direction.values, residual) / curvature;
            Vectors.add(length, direction.values, x);
            Vectors.add(-length, direction.image, residual);
            next = last;
            last = direction;
        }
        return x;
    }

    private void cycle(double[] values, double[] image) {
        laplacian.relaxUp(residual, values, image);
        if (coarser != null) {
            Arrays.fill(coarser.residual, 0);
            for (int node = 0; node < laplacian.size; node++) {
                coarser.residual[2 * groupOfNode[node]] += image[2 * node];
                coarser.residual[2 * groupOfNode[node] + 1] += image[2 * node + 1];
            }
            double[] correction =
                    coarser.solve(coarser.laplacian.size <= MOST_KEPT * laplacian.size ? COARSE_STEPS : 1);
            for (int node = 0; node < laplacian.size; node++) {
                values[2 * node] += correction[2 * groupOfNode[node]];
                values[2 * node + 1] += correction[2 * groupOfNode[node] + 1];
            }
        }
        laplacian.relaxDown(residual, values, image);
        centre(values);
    }

    /** A constant is no part of any solution, and left in, it would swamp the digits of the rest. */
    private static void centre(double[] values) {
        double one = 0;
        double other = 0;
        for (int at = 0; at < values.length; at += 2) {
            one += values[at];
            other += values[at + 1];
        }
        one *= 2.0 / values.length;
        other *= 2.0 / values.length;
        for (int at = 0; at < values.length; at += 2) {
            values[at] -= one;
            values[at + 1] -= other;
        }
    }
}
