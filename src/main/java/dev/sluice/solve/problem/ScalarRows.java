package dev.sluice.solve.problem;

import dev.sluice.core.compute.FixedWidth;
import java.lang.invoke.MethodHandles;

/** The plain loops. A {@link FixedWidth} template. */
final class ScalarRows implements Rows {
    private static final int D = FixedWidth.of(MethodHandles.lookup());

    @Override
    public double dot(double[] x, int i, double[] y, int j) {
        double sum = 0;
        for (int k = 0; k < D; k++) {
            sum += x[i + k] * y[j + k];
        }
        return sum;
    }

    @Override
    public void combine(double a, double[] x, int i, double b, double[] y, int j) {
        for (int k = 0; k < D; k++) {
            y[j + k] = a * x[i + k] + b * y[j + k];
        }
    }

    @Override
    public void send(double[] v, int at, double[] flow, int i, int j) {
        for (int k = 0; k < D; k++) {
            double value = v[at + k];
            flow[i + k] += value;
            flow[j + k] -= value;
        }
    }

    @Override
    public double project(Norm norm, double[] v, int at, double radius) {
        if (norm != Norm.L2) {
            return norm.project(v, at, D, radius);
        }
        double slope = Norm.shrinkage(dot(v, at, v, at), radius);
        if (slope < 1) {
            combine(0, v, at, slope, v, at);
        }
        return slope;
    }
}
