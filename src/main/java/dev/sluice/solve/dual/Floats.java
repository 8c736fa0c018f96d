package dev.sluice.solve.dual;

import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.Norm;

/** How values go to single precision and back. */
final class Floats {
    private static final double LEAST_RADIUS = 1e-15;
    private static final double LARGEST_RADIUS = 1e15;

    private Floats() {}

    /** What to multiply all lengths by, to bring the given square near 1 and keep the others within range. */
    static double scale(double square) {
        return Math.scalb(1.0, -Math.getExponent(Math.max(square, 1e-280)) / 2);
    }

    static float radius(double scaled) {
        return (float) (scaled < LEAST_RADIUS ? LEAST_RADIUS : scaled > LARGEST_RADIUS ? LARGEST_RADIUS : scaled);
    }

    /**
     * What to multiply a scaled z_l of this squared length by to make it feasible in double precision; not a number if
     * it is of no use. A saturated z_l goes onto its sphere exactly: a float's shortfall would show in the gap.
     */
    static double restoring(double squared, double radius, double scale, double unscale) {
        double limit = Dual.SATURATED * radius * scale;
        if (squared < limit * limit) {
            return unscale;
        }
        if (!(squared > 0 && squared < Double.POSITIVE_INFINITY)) {
            return Double.NaN;
        }
        return radius < Norm.LEAST_RADIUS ? 0 : radius / Math.sqrt(squared);
    }
}
