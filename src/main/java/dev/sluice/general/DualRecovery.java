package dev.sluice.general;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.compute.Vectors;
import org.ejml.data.DMatrixSparseCSC;

/** Algorithm 3: among the multipliers of the sieved rows that make x stationary, the one nearest to the subdifferential at 0. */
final class DualRecovery {
    private static final int MOST_STEPS = 200;
    /** It gives up when so many steps have not gained a twentieth. */
    private static final int PATIENCE = 10;

    private static final int MOST_REFINEMENTS = 100;

    private final Kkt kkt;
    /** B_Iγ, which has full column rank. */
    private final DMatrixSparseCSC pivots;

    private final Cholesky factor;
    /** What B_Iγᵀ u must be. */
    private final double[] wanted;

    private final double enough;

    /** Writes the multiplier of the sieved rows into z, which has a guess of it and the other rows' own. */
    static void algorithm3(Kkt kkt, Split split, int[] sieved, double[] x, double[] z) {
        double[] guess = Sparse.select(z, sieved);
        Sparse.scatter(new double[sieved.length], sieved, z);
        if (split.bound.length > 0) {
            Sparse.scatter(new DualRecovery(kkt, split, sieved, x, z).acceleratedProximalGradient(guess), sieved, z);
        }
    }

    private DualRecovery(Kkt kkt, Split split, int[] sieved, double[] x, double[] others) {
        this.kkt = kkt;
        DMatrixSparseCSC map = kkt.model.map();
        pivots = Sparse.times(Sparse.rows(map, sieved), Sparse.choice(map.numCols, split.bound));
        DMatrixSparseCSC gram = Sparse.gram(pivots);
        factor = new Cholesky(gram, Cholesky.order(gram));
        wanted = Sparse.select(Sparse.plus(kkt.model.gradient(x), 1, Sparse.transposedTimes(map, others)), split.bound);
        Vectors.scale(-1, wanted);
        enough = 0.3 * kkt.tolerance * kkt.scale(x);
    }

    /** In u = u₀ + d, with L = 1: a gradient step projects onto the subdifferential, and the proximal step projects back. */
    private double[] acceleratedProximalGradient(double[] guess) {
        double[] u = stationary(kkt.model.clipped(guess, kkt.lambda));
        double[] ahead = u;
        double t = 1;
        double earlier = Double.POSITIVE_INFINITY;
        for (int step = 0; step < MOST_STEPS && pivots.numRows > pivots.numCols; step++) {
            Parallel.throwIfInterrupted();
            double distance = Sparse.norm(Sparse.plus(u, -1, kkt.model.clipped(u, kkt.lambda)));
            if (distance <= enough || (step % PATIENCE == 0 && distance > 0.95 * earlier)) {
                break;
            }
            earlier = step % PATIENCE == 0 ? distance : earlier;
            double[] next = stationary(kkt.model.clipped(ahead, kkt.lambda));
            double nextT = (1 + Math.sqrt(1 + 4 * t * t)) / 2;
            ahead = Sparse.plus(next, (t - 1) / nextT, Sparse.plus(next, -1, u));
            u = next;
            t = nextT;
        }
        return u;
    }

    /** The nearest u with B_Iγᵀ u as wanted. The normal equations lose digits, so their factor only preconditions Craig's method. */
    private double[] stationary(double[] start) {
        double[] u = start.clone();
        double[] residual = Sparse.plus(wanted, -1, Sparse.transposedTimes(pivots, u));
        double[] direction = new double[u.length];
        double size = 1;
        for (int step = 0; step < MOST_REFINEMENTS && Sparse.norm(residual) > enough / 100; step++) {
            double[] solved = factor.solve(residual);
            double nextSize = Vectors.dot(residual, solved);
            direction = Sparse.plus(Sparse.times(pivots, solved), nextSize / size, direction);
            size = nextSize;
            double length = size / Vectors.dot(direction, direction);
            Vectors.add(length, direction, u);
            Vectors.add(-length, Sparse.transposedTimes(pivots, direction), residual);
        }
        return u;
    }
}
