package dev.sluice.solve.problem;

/** The penalty's norm ‖·‖_p, and the geometry of its dual ball. A vector is {@code d} values from index {@code at}. */
public enum Norm {
    L1 {
        @Override
        public double value(double[] v, int at, int d) {
            double sum = 0;
            for (int k = 0; k < d; k++) {
                sum += Math.abs(v[at + k]);
            }
            return sum;
        }

        @Override
        public double project(double[] v, int at, int d, double radius) {
            int free = 0;
            double shrink = 0;
            for (int k = at; k < at + d; k++) {
                if (Math.abs(v[k]) < radius) {
                    free++;
                } else {
                    shrink += radius > 0 ? radius / Math.abs(v[k]) : 0;
                    v[k] = Math.copySign(radius, v[k]);
                }
            }
            return free == d ? 1 : Math.min(OUTSIDE, (free + shrink) / d);
        }

        @Override
        void applyJacobian(double[] direction, double[] projected, int at, int d, double radius, double slope) {
            for (int k = 0; k < d; k++) {
                direction[k] = Math.abs(projected[at + k]) < radius ? direction[k] : 0;
            }
        }
    },

    L2 {
        @Override
        public double value(double[] v, int at, int d) {
            double sum = 0;
            for (int k = 0; k < d; k++) {
                sum += v[at + k] * v[at + k];
            }
            return Math.sqrt(sum);
        }

        @Override
        public double project(double[] v, int at, int d, double radius) {
            double length = value(v, at, d);
            double slope = shrinkage(length * length, radius);
            for (int k = 0; k < d && slope < 1; k++) {
                v[at + k] *= slope;
            }
            return slope;
        }

        /** J = (c/‖v‖)(I − vvᵀ/‖v‖²). */
        @Override
        void applyJacobian(double[] direction, double[] projected, int at, int d, double radius, double slope) {
            double along = 0;
            for (int k = 0; k < d; k++) {
                along += direction[k] * projected[at + k];
            }
            along = slope > 0 ? along / radius / radius : 0;
            for (int k = 0; k < d; k++) {
                direction[k] = slope * (direction[k] - along * projected[at + k]);
            }
        }
    },

    LINF {
        @Override
        public double value(double[] v, int at, int d) {
            double largest = 0;
            for (int k = 0; k < d; k++) {
                largest = Math.max(largest, Math.abs(v[at + k]));
            }
            return largest;
        }

        /** Michelot's method: raise the threshold until the entries above it stay the same. */
        @Override
        public double project(double[] v, int at, int d, double radius) {
            double length = L1.value(v, at, d);
            if (length < radius) {
                return 1;
            }
            int support = d;
            double threshold = (length - radius) / d;
            for (int before = d + 1; support > 0 && support < before; ) {
                before = support;
                support = 0;
                double sum = 0;
                for (int k = at; k < at + d; k++) {
                    if (Math.abs(v[k]) > threshold) {
                        support++;
                        sum += Math.abs(v[k]);
                    }
                }
                threshold = support > 0 ? (sum - radius) / support : threshold;
            }
            for (int k = at; k < at + d; k++) {
                v[k] = Math.copySign(Math.max(0, Math.abs(v[k]) - threshold), v[k]);
            }
            // The subtraction cancels when v is far outside, so land on the sphere exactly.
            double reached = L1.value(v, at, d);
            for (int k = at; k < at + d && reached > 0; k++) {
                v[k] = v[k] / reached * radius;
            }
            return radius > 0 ? Math.min(OUTSIDE, (Math.max(0, support - 1) + radius / length) / d) : 0;
        }

        /** J = I − ssᵀ/|S| on the support S with the signs s, and 0 elsewhere. */
        @Override
        void applyJacobian(double[] direction, double[] projected, int at, int d, double radius, double slope) {
            double along = 0;
            int support = 0;
            for (int k = 0; k < d; k++) {
                along += Math.signum(projected[at + k]) * direction[k];
                support += projected[at + k] != 0 ? 1 : 0;
            }
            for (int k = 0; k < d; k++) {
                double sign = Math.signum(projected[at + k]);
                direction[k] = sign == 0 ? 0 : direction[k] - sign * along / support;
            }
        }
    };

    /** The largest slope that {@link #project} reports for a vector that was not strictly inside. */
    static final double OUTSIDE = Math.nextDown(1.0);

    /** Squares underflow in a smaller ball, so it holds 0 alone. */
    public static final double LEAST_RADIUS = 1e-150;

    public abstract double value(double[] v, int at, int d);

    /**
     * Projects v, in place, onto the dual ball of the radius.
     *
     * @return a scalar stand-in for the projection's Jacobian: exactly 1 if v was strictly inside, and less otherwise
     */
    public abstract double project(double[] v, int at, int d, double radius);

    /** Multiplies the direction, in place, by the generalised Jacobian of a projection whose slope was below 1. */
    abstract void applyJacobian(double[] direction, double[] projected, int at, int d, double radius, double slope);

    /** The factor that brings a vector into a Euclidean ball; 1 only if it is strictly inside. */
    public static double shrinkage(double squaredLength, double radius) {
        if (radius < LEAST_RADIUS) {
            return 0;
        }
        if (squaredLength < radius * radius) {
            return 1;
        }
        double factor = radius / Math.sqrt(squaredLength);
        return factor < 1 ? factor : OUTSIDE;
    }

    public Norm dual() {
        return switch (this) {
            case L1 -> LINF;
            case L2 -> L2;
            case LINF -> L1;
        };
    }
}
