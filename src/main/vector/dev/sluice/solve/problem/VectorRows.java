package dev.sluice.solve.problem;

import dev.sluice.core.compute.FixedWidth;
import dev.sluice.core.compute.Species;
import java.lang.invoke.MethodHandles;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** The Vector API twin of {@link ScalarRows}. A {@link FixedWidth} template. */
final class VectorRows implements Rows {
    private static final int D = FixedWidth.of(MethodHandles.lookup());
    private static final VectorSpecies<Double> SPECIES = Species.DOUBLES;
    private static final int LANES = SPECIES.length();
    private static final int VECTORISED = D - D % LANES;

    @Override
    public double dot(double[] x, int i, double[] y, int j) {
        DoubleVector sums = DoubleVector.zero(SPECIES);
        for (int k = 0; k < VECTORISED; k += LANES) {
            sums = sums.add(DoubleVector.fromArray(SPECIES, x, i + k).mul(DoubleVector.fromArray(SPECIES, y, j + k)));
        }
        double sum = sums.reduceLanes(VectorOperators.ADD);
        for (int k = VECTORISED; k < D; k++) {
            sum += x[i + k] * y[j + k];
        }
        return sum;
    }

    @Override
    public void combine(double a, double[] x, int i, double b, double[] y, int j) {
        for (int k = 0; k < VECTORISED; k += LANES) {
            DoubleVector.fromArray(SPECIES, x, i + k)
                    .mul(a)
                    .add(DoubleVector.fromArray(SPECIES, y, j + k).mul(b))
                    .intoArray(y, j + k);
        }
        for (int k = VECTORISED; k < D; k++) {
            y[j + k] = a * x[i + k] + b * y[j + k];
        }
    }

    @Override
    public void send(double[] v, int at, double[] flow, int i, int j) {
        for (int k = 0; k < VECTORISED; k += LANES) {
            DoubleVector value = DoubleVector.fromArray(SPECIES, v, at + k);
            DoubleVector.fromArray(SPECIES, flow, i + k).add(value).intoArray(flow, i + k);
            DoubleVector.fromArray(SPECIES, flow, j + k).sub(value).intoArray(flow, j + k);
        }
        for (int k = VECTORISED; k < D; k++) {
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
